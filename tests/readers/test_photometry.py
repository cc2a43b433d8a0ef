import numpy as np
import pytest

import vlcgui
from tests.support.rooms import room
from vlcgui.scenario.validation.embedding import parse_luminaire

GAMMAS = np.arange(0, 91, 2.5)


def candela(c_deg, symmetry):
    """A Lambertian beam of 1000 cd, skewed as far as the symmetry allows. Its flux is 1000 π."""
    c = np.radians(c_deg)
    skew = {0: np.sin(c + 1), 1: 0, 2: np.cos(c), 3: np.sin(c), 4: np.cos(2 * c)}[symmetry]
    return 1000 * np.cos(np.radians(GAMMAS)) * (1 + 0.5 * skew * np.sin(np.radians(GAMMAS)))


def ies(symmetry=1, tilt="NONE", kind=1):
    first, last = {0: (0, 360), 1: (0, 0), 2: (0, 180), 3: (90, 270), 4: (0, 90)}[symmetry]
    planes = np.arange(first, last + 1, 15)
    rows = [GAMMAS, planes, *(candela(c, symmetry) / 2 for c in planes)]
    head = f"IESNA:LM-63-2002\n[MANUFAC] Büro\nTILT={tilt}\n"
    head += f"1 -1 2.5 {len(GAMMAS)} {len(planes)} {kind} 2 0 0 0\n0.8 1 9\n"
    return head + "\n".join(" ".join(f"{v:.4f}" for v in row) for row in rows) + "\n"


def ldt(symmetry):
    planes = np.arange(0, 360, 15)
    stored = {0: planes, 1: [0], 2: planes[:13], 3: np.arange(270, 451, 15), 4: planes[:7]}[
        symmetry
    ]
    head = ["Maker", 1, symmetry, 24, 15, len(GAMMAS), 2.5, *[""] * 5, *[0] * 9, 100, 100, 1, 0, 1]
    values = [v / 4 for c in stored for v in candela(c, symmetry)]
    return "\n".join(
        map(str, [*head, 1, "LED", 4000, "", "", 9, *[0] * 10, *planes, *GAMMAS, *values])
    )


@pytest.mark.parametrize("symmetry", range(5))
@pytest.mark.parametrize("writer", [ies, ldt])
def test_every_symmetry_unfolds_to_the_whole_pattern(writer, symmetry):
    found = parse_luminaire(writer(symmetry).encode(), f"a.{writer.__name__}")
    for c_deg in range(0, 360, 15):
        assert found.grid_cd[c_deg * 2 // 5, :361:10] == pytest.approx(
            candela(c_deg, symmetry), abs=1e-2
        )
    assert found.flux_lm == pytest.approx(1000 * np.pi, rel=1e-3)


@pytest.mark.parametrize(
    "raw",
    [
        ies(4).encode("utf-16"),
        ies(4).replace("\n", "\r\n").encode("cp1252") + b"\x1a",
        ies(4).replace(".", ",").encode("utf-8-sig"),
        ies(4).replace("0 ", "0,").encode(),
        ies(4, "INCLUDE\n1\n2\n0 90\n1 0.9").encode(),
        ies(4).split("\n", 1)[1].encode(),
    ],
    ids=["UTF-16", "DOS", "decimal commas", "comma separators", "tilt table", "1986"],
)
def test_an_ies_file_as_makers_write_it(raw):
    assert parse_luminaire(raw, "a.ies") == parse_luminaire(ies(4).encode(), "a.ies")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ies(kind=2), "type B, there must be horizontal angles"),
        (ies(kind=3), "type A"),
        (ies(tilt="a.tlt"), "tilt file"),
        (ies()[:-40], "ends before"),
        (ldt(0)[:-900], "ends before"),
    ],
    ids=range(5),
)
def test_what_is_not_supported_is_refused_by_name(text, message):
    with pytest.raises(vlcgui.ScenarioError, match=message):
        parse_luminaire(text.encode(), "a")


@pytest.mark.slow
def test_fuzzed_files_give_a_table_or_a_clear_error():
    rng, outcomes = np.random.default_rng(0), set()
    junk = ["", "-1", "0", "1e308", "nan", "99999999999", "x", "\0", "1,5", "361", "\n", "1e-320"]
    for _ in range(600):
        words = [ies(4), ldt(4)][rng.integers(2)].replace("\n", " \n").split(" ")
        for place in rng.integers(0, [60, len(words)][rng.integers(2)], rng.integers(1, 4)):
            words[place] = (
                words[place][:1] * words[place].startswith("\n") + junk[rng.integers(len(junk))]
            )
        try:
            outcomes.add(bool(np.isfinite(parse_luminaire(" ".join(words).encode(), "a").flux_lm)))
        except vlcgui.ScenarioError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def scenario_with(tmp_path, text, **ap):
    (tmp_path / "lamp.ies").write_text(text, encoding="utf-8")
    lamp = {"x_m": 2, "y_m": 2, "semi_angle_deg": 60, **ap}
    plain = room([lamp], [(1, 2.5), (3, 1.4), (2, 3)], room__wall_reflectance=0.8)
    return plain, plain.with_fields({"aps.0.photometry": str(tmp_path / "lamp.ies")})


def test_a_measured_lambertian_lamp_is_the_ideal_one_and_is_embedded(tmp_path):
    plain, measured = scenario_with(tmp_path, ies(), tilt_deg=20, azimuth_deg=70)
    vlcgui.save_scenario(measured, tmp_path / "room.json")
    (tmp_path / "lamp.ies").unlink()
    assert vlcgui.load_scenario(tmp_path / "room.json") == measured
    ours, ideal = vlcgui.channel(measured), vlcgui.channel(plain)
    np.testing.assert_allclose(ours.los, ideal.los, rtol=2e-3)
    np.testing.assert_allclose(ours.reflected, ideal.reflected, rtol=5e-3)
    np.testing.assert_allclose(
        ours.illuminance_lx, ideal.illuminance_lx * 1000 * np.pi / 6000, rtol=3e-3
    )


def test_c_planes_run_anticlockwise_from_the_azimuth(tmp_path):
    plain, measured = scenario_with(tmp_path, ies(0), azimuth_deg=30)
    skew = 1 + 0.5 * np.sin(np.radians(90 - 30) + 1) / np.hypot(1, 1.65)
    assert vlcgui.channel(measured).los[2, 0] / vlcgui.channel(plain).los[2, 0] == pytest.approx(
        skew, rel=2e-3
    )


def small_ies(c_deg, at_45_cd, first_line="IESNA:LM-63-2002", factors="1 1"):
    rows = "\n".join(f"300 {value} 0" for value in at_45_cd)
    head = f"{first_line}\nTILT=NONE\n1 -1 1 3 {len(at_45_cd)} 1 2 0 0 0\n{factors} 10"
    return parse_luminaire(f"{head}\n0 45 90\n{c_deg}\n{rows}".encode(), "a.ies")


@pytest.mark.parametrize(
    ("c_deg", "around"),
    [
        ("-90 0 90", [400, 200, 400, 100]),
        ("270 0 90", [400, 200, 400, 100]),
        ("270 360 450", [400, 200, 400, 100]),
        ("270 180 90", [400, 200, 400, 100]),
        ("180 270 360", [200, 400, 100, 400]),
        ("-180 -90 0", [200, 400, 100, 400]),
        ("90 135 180", [200, 100, 200, 100]),
        ("0 120 240", [100, 325, 300, 175]),
    ],
)
def test_any_half_or_quarter_of_the_planes_is_mirrored(c_deg, around):
    assert small_ies(c_deg, [100, 400, 200]).grid_cd[:-1:36, 180] == pytest.approx(around)


@pytest.mark.parametrize("c_deg", ["0 30 60", "45 135 225"])
def test_another_part_of_the_planes_is_refused(c_deg):
    with pytest.raises(vlcgui.ScenarioError, match="C planes run only from"):
        small_ies(c_deg, [100, 400, 200])


@pytest.mark.parametrize(
    ("first_line", "nadir_cd"),
    [
        *(
            (line, 120)
            for line in ("A lamp of 2002", "IESNA91", "IESNA:LM-63-1991", "IESNA:LM-63-1986")
        ),
        *((line, 150) for line in ("IESNA:LM-63-1995", "IESNA: LM-63-2002", "IES:LM-63-2019")),
    ],
)
def test_the_ballast_lamp_factor_counts_until_1991(first_line, nadir_cd):
    assert small_ies("0", [200], first_line, "0.5 0.8").candela[0][0] == nadir_cd


def with_flux(flux, watts, decimal_mark="."):
    lines = ldt(1).replace(".", decimal_mark).split("\n")
    lines[28], lines[31] = flux, watts
    return parse_luminaire("\n".join(lines).encode(), "a.ldt").candela[0][0] * 4


@pytest.mark.parametrize(
    ("given", "flux_lm"),
    [
        *(
            ((flux, "9"), 1000)
            for flux in ("1,000", "1.000", "1 000", "1'000", "1,000.0", "1.000,0")
        ),
        (("1,000", ""), 1000),
        (("1.000", "0", ","), 1000),
        (("81.000", "2"), 81),
        (("611.900", ""), 611.9),
        (("1,200,000", "9000"), 1.2e6),
    ],
    ids=str,
)
def test_a_flux_with_a_mark_is_read_as_the_rest_of_the_file_shows(given, flux_lm):
    assert with_flux(*given) == pytest.approx(flux_lm)


def test_a_mark_that_nothing_explains_is_refused():
    for read in (lambda: with_flux("1,000", "", ","), lambda: small_ies("0", ["1,200"])):
        with pytest.raises(vlcgui.ScenarioError, match="decimal or thousands"):
            read()


@pytest.mark.parametrize("first_h_deg", [-90, 0])
def test_a_floodlight_of_type_b_lights_the_floor_as_its_formula_says(tmp_path, first_h_deg):
    def candela_along(axis, up, right):
        return 1000 * axis**4 * (1 + 0.6 * up + (0.3 * right if first_h_deg else 0))

    h_deg, v_deg = np.arange(first_h_deg, 91), np.arange(-90, 91)
    h, v = np.meshgrid(np.radians(h_deg), np.radians(v_deg), indexing="ij")
    table = candela_along(np.cos(h) * np.cos(v), np.cos(h) * np.sin(v), np.sin(h))
    numbers = " ".join(f"{n:.4f}" for n in [*v_deg, *h_deg, *table.ravel()])
    head = f"IESNA:LM-63-2002\nTILT=NONE\n1 -1 1 {len(v_deg)} {len(h_deg)} 2 2 0 0 0 1 1 9\n"
    _, lit = scenario_with(tmp_path, head + numbers, tilt_deg=30)
    rays = np.array([(ue.x_m - 2, ue.y_m - 2, -1.65) for ue in lit.ues])
    length = np.linalg.norm(rays, axis=1)
    frame = np.array([(0.5, 0, -(0.75**0.5)), (0.75**0.5, 0, 0.5), (0, -1, 0)])
    expected = candela_along(*frame @ rays.T / length) * 1.65 / length**3
    found = vlcgui.channel(lit.with_fields({"room.bounces": 0})).illuminance_lx
    np.testing.assert_allclose(found, expected, rtol=5e-3)


def test_a_blade_of_light_between_the_usual_planes_is_kept():
    blade = small_ies("0 0.5 1 1.5 90 180", [0, 0, 9000, 0, 0, 0])
    assert blade.grid_cd.max() == 9000
