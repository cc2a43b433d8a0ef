"""What IES and EULUMDAT files say about their products."""

import math

import pytest

import vlcgui
from tests.support.luminaires import ies_text, ldt_text
from vlcgui.scenario.validation.embedding import parse_luminaire

SHAPE = {"size_m", "body_m", "is_round", "side_heights_m"}
SQUARE = math.sqrt(math.pi / 4)


def read(text, suffix="ies"):
    return parse_luminaire(text.encode(), f"a.{suffix}")


def shape_of(luminaire):
    return luminaire.model_dump(include=SHAPE, exclude_none=True)


def near(fields):
    return {name: pytest.approx(value, abs=1e-4) for name, value in fields.items()}


def test_twin_files_are_one_lamp():
    from_ies = read(ies_text(opening="2 1.2 0.3 0"))
    from_ldt = read(ldt_text(housing=(1200, 300), face=(1200, 300)), "ldt")
    assert from_ies.model_dump(exclude={"name"}) == from_ldt.model_dump(exclude={"name"})
    assert (from_ies.maker, from_ies.product, from_ies.article) == ("Acme", "Panel", "P-1")
    assert (from_ies.size_m, from_ies.input_w) == ((0.3, 1.2), 30)


DISC = {"size_m": (0.2 * SQUARE,) * 2, "body_m": (0.2, 0.2), "is_round": True}
OVAL = {"size_m": (0.4 * SQUARE, 0.2 * SQUARE), "body_m": (0.4, 0.2), "is_round": True}
TUBE = {"size_m": (1.2, 0.04), "side_heights_m": (0.04,) * 4}


@pytest.mark.parametrize(
    ("year", "opening", "expected"),
    [
        (2002, "1 2 4 0", {"size_m": (1.2192, 0.6096)}),
        (2019, "2 0.1 1.5 0.05", {"size_m": (1.5, 0.1), "side_heights_m": (0.05,) * 4}),
        (1995, "2 -0.2 0 0", DISC),
        (2002, "2 -0.2 0 0", DISC),
        (2002, "2 -0.2 -0.2 0", DISC),
        (1995, "2 -0.2 0 -0.2", DISC | {"side_heights_m": (0.2,) * 4}),
        (2002, "2 -0.2 -0.2 0.1", DISC | {"side_heights_m": (0.1,) * 4}),
        (1995, "2 -0.2 0.4 0", OVAL),
        (2002, "2 -0.2 -0.4 0", OVAL),
        (1995, "2 0 1.2 -0.04", TUBE),
        (2002, "2 -0.04 1.2 -0.04", TUBE),
        (2002, "2 -0.2 0 -0.2", {}),  # a disc that stands has no face to show from below
        *((2002, nonsense, {}) for nonsense in ("2 0 0 0", "2 0 1 0", "3 1 1 0", "2 n/a 1 0")),
        *(
            (2002, unit, {})
            for unit in ("2 600 600 0", "1 24 48 0", "2 .002 .002 0", "2 1e999 1 0")
        ),
        (2002, "2 0.6 0.6 80", {"size_m": (0.6, 0.6)}),
    ],
)
def test_the_luminous_opening_of_each_edition(year, opening, expected):
    found = read(ies_text(opening=opening, first_line=f"IESNA:LM-63-{year}"))
    assert shape_of(found) == near(expected)
    assert found.candela == read(ies_text()).candela


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"housing": (250, 0), "face": (200, 0)}, DISC | {"body_m": (0.25, 0.25)}),
        (
            {"housing": (250, 250), "face": (200, 0)},
            {"size_m": DISC["size_m"], "body_m": (0.25,) * 2},
        ),
        (
            {"housing": (1498, 70), "face": (1500, 60)},
            {"size_m": (0.06, 1.5), "body_m": (0.07, 1.5)},
        ),
        ({"housing": (600, 300), "face": (0, 0)}, {"body_m": (0.3, 0.6)}),
        ({"housing": ("", "?"), "face": ("600,5", "300 mm")}, {"size_m": (0.3, 0.6005)}),
        (
            {"sides": (1, 2, 3, 4)},
            {"size_m": (0.3, 1.2), "side_heights_m": (1e-3, 2e-3, 3e-3, 4e-3)},
        ),
        ({"sides": (1, -2, 3, 4)}, {"size_m": (0.3, 1.2)}),
        ({"housing": (1.2, 1.2), "face": (1.2, 1.2)}, {}),
        ({"housing": (-600, 600), "face": (99999, 600)}, {}),
    ],
    ids=str,
)
def test_the_sizes_of_a_eulumdat_file(given, expected):
    assert shape_of(read(ldt_text(**given), "ldt")) == near(expected)


@pytest.mark.parametrize(
    ("watts", "expected"),
    [("29.5", 29.5), ("30W", 30), *((w, None) for w in ("0", "-30", "1", "9000", "LED", "nan"))],
)
def test_watts_count_only_if_the_efficacy_is_possible(watts, expected):
    assert read(ies_text(watts=watts)).input_w == expected
    assert read(ldt_text(watts=watts), "ldt").input_w == expected


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ('\t"Büro  <b>600</b>" ', "Büro <b>600</b>"),
        ("BÃ¼ro", "Büro"),
        ("Bu\u0308\xadro", "Büro"),
        ("Светильник", "Светильник"),
        *((name, None) for name in ("", "-", "a\0b", "a\x1b[2J", "x" * 101, "Ñâåòèëüíèê")),
    ],
)
def test_a_name_is_tidied_or_left_out(given, expected):
    assert read(ies_text(product=given)).product == expected
    assert read(ldt_text(product=given), "ldt").product == expected


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Test 12\nMFR: Acme\nCatalog No.: T-8\nLuminaire: Troffer", ("Acme", "Troffer", "T-8")),
        ("Report 4711, 3/4/88\n\n2x4 troffer\nTwo F40 lamps", (None, "2x4 troffer", None)),
        ("IESNA91\nDate: 1992", (None, None, None)),
    ],
)
def test_the_free_text_of_1986(header, expected):
    found = read(header + "\nTILT" + ies_text().partition("TILT")[2])
    assert (found.maker, found.product, found.article) == expected


@pytest.mark.parametrize("is_same_table", [True, False])
def test_the_same_file_again_completes_a_released_table(tmp_path, is_same_table):
    path = tmp_path / "a.ies"
    path.write_text(ies_text(nadir_cd=1000 if is_same_table else 900), encoding="utf-8")
    bare = read(ies_text()).model_dump(include={"name", "c_deg", "gamma_deg", "candela"})
    lamps = [{"x_m": 1, "y_m": 1, "photometry": name} for name in ("a.ies", str(path))]
    scenario = vlcgui.Scenario.from_dict({"version": 1, "aps": lamps, "luminaires": [bare]})
    expected = {"a.ies": 30} if is_same_table else {"a.ies": None, "a.ies (2)": 30}
    assert {each.name: each.input_w for each in scenario.luminaires} == expected
