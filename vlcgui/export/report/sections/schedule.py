"""The schedule of a room's lamps and radios, and the totals by product."""

import collections
import math
import re
from collections.abc import Iterator, Sequence

from vlcgui.export.report.blocks import Block, Column, Heading, Note, Rows, table_of
from vlcgui.export.report.sections.products import Catalogue, Lamp, by_product, lamps_of
from vlcgui.scenario.lamps.roles import ROLE_TITLES, role_of
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.radios import Radio


def schedule_section(scenario: Scenario, catalogue: Catalogue) -> Iterator[Block]:
    """Yield the totals by product and the table of all lamps, unless the room has none."""
    lamps = sorted(lamps_of(scenario), key=_in_natural_order)
    if not lamps:
        return
    yield Heading("Lamp schedule")
    yield totals_by_product(lamps, catalogue)
    yield _table_of_lamps(lamps, catalogue)
    yield Note(
        "x and y are from the plan's lower left corner. The figures are those of new lamps at "
        "full output. Optical power is that of the data signal, and is not the electrical power."
    )
    if scenario.radios:
        yield Heading("WiFi radios")
        yield _table_of_radios(scenario.radios)
        yield Note("The room's electrical power and price are those of its lamps alone.")


def totals_by_product(lamps: Sequence[Lamp], catalogue: Catalogue) -> Rows:
    """Return each product's count, flux, watts and price, with totals where all are known."""
    groups = by_product(lamps)
    products = sorted(groups, key=catalogue.number_of)
    prices = Prices(lamps)
    return table_of(
        Column("Type", [str(catalogue.number_of(each)) for each in products], is_text=True),
        Column(
            "Luminaire",
            [catalogue.name_of(each) for each in products],
            is_text=True,
            total="In all",
        ),
        Column("Count", [f"{len(groups[each]):,}" for each in products], total=f"{len(lamps):,}"),
        Column("Flux\nlm", [_flux(groups[each]) for each in products], total=_flux(lamps)),
        Column(
            "Electrical\npower, W", [watts(groups[each]) for each in products], total=watts(lamps)
        ),
        Column(
            prices.heading, [prices.of(groups[each]) for each in products], total=prices.of(lamps)
        ),
    )


def watts(lamps: Sequence[Lamp]) -> str:
    """Return the lamps' electrical power in all, or nothing unless that of each is known."""
    known_w = [lamp.product.input_w for lamp in lamps if lamp.product.input_w is not None]
    return f"{math.fsum(known_w):,.1f}" if lamps and len(known_w) == len(lamps) else ""


class Prices:
    """A column of prices. Amounts in different currencies are never added up.

    If only one currency is named, it is also that of the rooms that name none.
    """

    def __init__(self, lamps: Sequence[Lamp]) -> None:
        priced = [lamp for lamp in lamps if lamp.ap.price is not None]
        currencies = {lamp.currency for lamp in lamps if lamp.currency}
        self.is_mixed = len(currencies) > 1
        self.heading = "Price" if self.is_mixed else f"Price\n{''.join(currencies)}".strip()
        self._has_cents = any((lamp.ap.price or 0) % 1 for lamp in priced)

    def of(self, lamps: Sequence[Lamp]) -> str:
        """Return the lamps' price in all, or nothing unless that of each is known."""
        by_currency = collections.defaultdict(list)
        for lamp in lamps:
            if lamp.ap.price is None:
                return ""
            by_currency[lamp.currency if self.is_mixed else ""].append(lamp.ap.price)
        amounts = []
        for currency, prices in by_currency.items():
            amount = format(math.fsum(prices), ",.2f" if self._has_cents else ",.0f")
            amounts.append(f"{amount} {currency or '(no currency)'}" if self.is_mixed else amount)
        return " + ".join(amounts)


def _flux(lamps: Sequence[Lamp]) -> str:
    flux_lm = math.fsum(lamp.flux_lm for lamp in lamps)
    return f"{flux_lm:,.0f}" if flux_lm else ""


def _table_of_lamps(lamps: Sequence[Lamp], catalogue: Catalogue) -> Rows:
    """Return a row for each lamp. It has an angle only if some lamp is turned by it."""
    aps = [lamp.ap for lamp in lamps]
    prices = Prices(lamps)
    angles_deg = {"Tilt\n°": [ap.tilt_deg for ap in aps], "Turn\n°": [ap.azimuth_deg for ap in aps]}
    return table_of(
        Column("Lamp", [ap.id for ap in aps], is_text=True),
        Column("Type", [str(catalogue.number_of(lamp.product)) for lamp in lamps], is_text=True),
        Column("Role", [ROLE_TITLES[role_of(ap)] for ap in aps], is_text=True),
        Column("x\nm", [f"{ap.x_m:.2f}" for ap in aps]),
        Column("y\nm", [f"{ap.y_m:.2f}" for ap in aps]),
        Column("Height\nm", [f"{ap.z_m:.2f}" for ap in aps]),
        *(Column(heading, _aligned(each)) for heading, each in angles_deg.items() if any(each)),
        Column("Flux\nlm", [_flux([lamp]) for lamp in lamps]),
        Column("Optical\npower, W", _aligned([ap.power_w or None for ap in aps])),
        Column("Electrical\npower, W", [watts([lamp]) for lamp in lamps]),
        Column(prices.heading, [prices.of([lamp]) for lamp in lamps]),
    )


def _table_of_radios(radios: Sequence[Radio]) -> Rows:
    return table_of(
        Column("Radio", [each.id for each in radios], is_text=True),
        Column("x\nm", [f"{each.x_m:.2f}" for each in radios]),
        Column("y\nm", [f"{each.y_m:.2f}" for each in radios]),
        Column("Height\nm", [f"{each.z_m:.2f}" for each in radios]),
        Column("Band\nGHz", _aligned([each.frequency_ghz for each in radios])),
        Column("Width\nMHz", [str(each.width_mhz) for each in radios]),
        Column("Streams", [str(each.streams) for each in radios]),
        Column("Power\ndBm", _aligned([each.power_dbm for each in radios])),
        Column("Air time\n%", _aligned([100 * each.airtime for each in radios])),
        Column("Wall loss\ndB", _aligned([each.wall_loss_db for each in radios])),
    )


def _aligned(values: Sequence[float | None]) -> list[str]:
    """Return the values with as many decimals as any needs, up to three, and None as nothing."""
    needed = (len(f"{value:.3f}".rstrip("0").partition(".")[2]) for value in values if value)
    decimals = max(needed, default=0)
    return ["" if value is None else f"{value:,.{decimals}f}" for value in values]


def _in_natural_order(lamp: Lamp) -> str:
    """Return a key by which L2 comes before L10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(9), lamp.ap.id)
