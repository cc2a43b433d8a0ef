"""What the report says, read from its blocks."""

import base64
import datetime
import math

import numpy as np
import pytest
from matplotlib.figure import Figure

import vlcgui
from tests.support.luminaires import ies_text
from tests.support.rooms import room, zone
from vlcgui.export.plotting.page import Page, styled
from vlcgui.export.report.blocks import Banner, Datasheet, Facts, Paragraph, Rows, Title
from vlcgui.export.report.content import report_blocks
from vlcgui.export.report.rooms import judged_room, reported_room
from vlcgui.export.report.sections.luminaires import curves_cd_per_klm
from vlcgui.export.report.sections.lux_grid import lux_grid_picture
from vlcgui.export.report.sections.products import lamps_of
from vlcgui.export.report.wanted import WantedRoom
from vlcgui.schemes.registry import find_scheme
from vlcgui.studies.executors.in_process import Executor

pytestmark = pytest.mark.slow

SIZE = {"width_m": 4, "depth_m": 3, "wall_reflectance": 0}


def reported(scenario):
    judged = judged_room(WantedRoom(scenario, find_scheme("greedy"), "a.json"), Executor(), False)
    return reported_room(judged, scenario.name or "a")


def blocks_of(*scenarios):
    return list(report_blocks([reported(each) for each in scenarios]))


def of_kind(kind, blocks):
    return [block for block in blocks if isinstance(block, kind)]


def table(blocks, first_heading):
    """The first table with that heading, as columns of text by their headings."""
    rows = next(each for each in of_kind(Rows, blocks) if each.cells[0][0] == first_heading)
    return {
        heading.replace("\n", " "): [getattr(cell, "text", cell) for cell in cells]
        for heading, *cells in zip(*rows.cells, strict=True)
    }


def words(blocks, lead):
    return " ".join(each.text for each in of_kind(Paragraph, blocks) if each.lead == lead)


def priced(price, input_w=30, **fields):
    lamp = {"x_m": 2, "y_m": 1.5, "input_w": input_w, "price": price}
    return room([lamp], [(2, 1.5)], room=SIZE, **fields)


@pytest.fixture
def office(tmp_path):
    (tmp_path / "panel.ies").write_text(ies_text())
    panel = {"photometry": str(tmp_path / "panel.ies"), "size_m": [1.2, 0.3], "y_m": 1.5}
    lamps = [
        panel | {"id": "L10", "x_m": 1, "power_w": 5, "price": 200.5},
        panel | {"id": "L2", "x_m": 3, "power_w": 0, "price": 100},
        {"id": "IR", "x_m": 2, "y_m": 2, "luminous_flux_lm": 0, "input_w": 12, "price": 50},
    ]
    return room(
        lamps,
        [(1, 1.5), (2, 2)],
        room=SIZE | {"wall_reflectance": 0.5},
        zones=[zone(0.5, 0.5, 1.5, 2, id="Desks"), zone(2.5, 0.5, 1, 2, id="Files", task="store")],
        lighting={"task": "technical drawing", "maintenance_factor": 0.8, "dimming": 0.5},
        project={"title": "Wing", "client": "School", "currency": "EUR"},
    )


def test_an_office_has_its_project_its_costs_its_sheets_and_its_schedule(office):
    blocks = blocks_of(office)
    project, costs = (each.values for each in of_kind(Facts, blocks))
    today = datetime.date.today().isoformat()
    assert project == {"Project": "Wing", "Client": "School", "Date": today}
    assert list(costs.values()) == ["3", "2", "72 W", "6.0 W/m²", "350.50 EUR"]
    assert "fails on its light; 2 of 2 people get 20 Mbit/s" in of_kind(Banner, blocks)[0].text
    assert words(blocks, "Tasks") == "Technical drawing in the room as a whole; store in Files."
    assert words(blocks, "Remedies") == "None were searched for."
    assert [each[-7:] for each in table(blocks, "Zone")["Result"]] == ["✗ fails", " passes"]

    panel, infrared = of_kind(Datasheet, blocks)
    assert panel.title == "Type 1: Acme Panel"
    assert {"P-1", "30 W", "1,200 × 300 mm", "2, of which 1 with data"} < {*panel.values.values()}
    efficacy = float(panel.values["Efficacy"].removesuffix(" lm/W"))
    assert efficacy == pytest.approx(1000 * math.pi / 30, rel=0.01)  # of a Lambertian 1,000 cd
    assert not {"Maker", "Luminous flux", "Efficacy"} & infrared.values.keys()

    assert table(blocks, "Type")["Price EUR"] == ["300.50", "50.00", "350.50"]
    schedule = table(blocks, "Lamp")
    assert schedule["Lamp"] == ["IR", "L2", "L10"]
    assert schedule["Role"] == ["Data", "Light", "Light and data"]
    assert schedule["Optical power, W"] == ["20", "–", "5"]
    assert "factor is 0.8" in words(blocks, "Lamps")
    assert "dimmed to 50%" in words(blocks, "Lamps")
    assert "CIE 117" in words(blocks, "Glare")


def test_what_is_not_given_is_left_out_and_a_damaged_logo_too():
    damaged = base64.b64encode(b"\x89PNG\r\n\x1a\n broken").decode()
    blocks = blocks_of(room([(2, 1.5)], room=SIZE, project={"logo_base64": damaged}))
    assert of_kind(Title, blocks)[0].logo_png is None
    assert [list(each.values) for each in of_kind(Facts, blocks)] == [
        ["Date"],
        ["Lamps", "With data"],
    ]
    assert not {"Price", "Electrical power, W"} & table(blocks, "Lamp").keys()
    assert "Glare UGR" not in table(blocks, "Zone")
    assert "Glare is not judged" in words(blocks, "Take note")


def test_each_number_of_the_grid_is_the_illuminance_at_its_place_and_none_touch():
    scenario = room([(1.3, 1.1)], room=SIZE, zones=[zone(0.2, 0.2, 3.5, 2.5, id="Desks")])
    judged = reported(scenario)
    with styled(Page()):
        figure = Figure((5, 4), layout="constrained")
        lux_grid_picture(judged).plot(figure, (0, 0.1, 1, 0.9))
        numbers = [text for text in figure.axes[0].texts if text.get_text().isdecimal()]
        boxes = [text.get_window_extent() for text in numbers]
    shown_lx = [int(text.get_text()) for text in numbers]
    lux = vlcgui.channel(scenario, [text.get_position() for text in numbers]).illuminance_lx
    assert len(numbers) > 50
    assert shown_lx == np.floor(lux).tolist()
    assert min(shown_lx) == int(judged.assessed.verdict.min_lx)
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_every_polar_curve_holds_a_thousand_lumens(office):
    for lamp in lamps_of(office):
        for curve in curves_cd_per_klm(lamp.product).values():
            gamma = np.linspace(-np.pi, np.pi, len(curve))
            flux_lm = np.pi * np.trapezoid(curve * abs(np.sin(gamma)), gamma)
            assert flux_lm == pytest.approx(1000, rel=1e-3)


def test_rooms_of_one_project_are_added_up_and_share_their_sheet():
    first = priced(100, name="A", project={"title": "Wing", "currency": "EUR"})
    second = priced(150, name="B", lighting__maintenance_factor=0.7)
    blocks = blocks_of(first, second)
    rooms = table(blocks, "Room")
    assert of_kind(Title, blocks)[0].text == "Wing"
    assert rooms["Price EUR"] == ["100", "150", "250"]
    assert rooms["Electrical power, W"] == ["30.0", "30.0", "60.0"]
    assert (rooms["Density W/m²"][-1], rooms["People served"][-1]) == ("2.5", "2 of 2")
    assert [sheet.values["Count"] for sheet in of_kind(Datasheet, blocks)] == ["2"]
    assert "Room 2: The maintenance factor is 0.7" in words(blocks, "Lamps")
    assert words(blocks, "Status").count("not a certificate") == 1


def test_rooms_of_one_name_but_of_other_projects_and_currencies_do_not_mislead():
    first = priced(100, name="A", project={"title": "Wing", "client": "School", "currency": "EUR"})
    second = priced(150, None, name="A", project={"title": "Annex", "currency": "USD"})
    blocks = blocks_of(first, second)
    rooms = table(blocks, "Room")
    assert rooms["Price"] == ["100 EUR", "150 USD", "100 EUR + 150 USD"]
    assert rooms["Electrical power, W"] == ["30.0", "–", ""]
    facts = [each.values for each in of_kind(Facts, blocks) if not each.is_large]
    assert list(facts[0]) == ["Date"]
    assert facts[1:] == [{"Project": "Wing", "Client": "School"}, {"Project": "Annex"}]
    for warning in ("different projects", "Names repeat", "currencies", "not known for room 2"):
        assert warning in words(blocks, "Take note")
