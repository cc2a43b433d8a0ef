"""The kinds of lamp in a report. Each has a number, which is the same in every room."""

from collections.abc import Iterable
from typing import NamedTuple

from vlcgui.drawing.luminaire_words import title_of
from vlcgui.scenario.lamps.output import input_w_of, luminaire_of, rated_fluxes_lm
from vlcgui.scenario.lamps.roles import role_of
from vlcgui.scenario.luminaire import Luminaire
from vlcgui.scenario.model import Scenario
from vlcgui.scenario.parts import Ap


class Product(NamedTuple):
    """What makes lamps the same product. Their flux, signal and price may still differ."""

    luminaire: Luminaire | None  # without its name, which is only that of a file
    semi_angle_deg: float | None  # of a Lambertian lamp
    is_infrared: bool
    size_m: tuple[float, float] | None  # of the luminous face
    input_w: float | None


class Lamp(NamedTuple):
    """A lamp with its rated flux, and the currency of its price."""

    ap: Ap
    product: Product
    flux_lm: float
    currency: str


class Catalogue:
    """The products of some rooms, in the order in which they first occur, with their lamps."""

    def __init__(self, scenarios: Iterable[Scenario]) -> None:
        self.lamps = [lamp for scenario in scenarios for lamp in lamps_of(scenario)]
        self.products = by_product(self.lamps)
        self._numbers = {product: number for number, product in enumerate(self.products, start=1)}

    def number_of(self, product: Product) -> int:
        return self._numbers[product]

    def name_of(self, product: Product) -> str:
        """Return the maker and the product, or else the file's name, or else the kind of beam."""
        luminaire = product.luminaire
        if luminaire is None:
            kind = "infrared access point" if product.is_infrared else "lamp"
            return f"Lambertian {kind}, {product.semi_angle_deg:g}°"
        file_name = self.products[product][0].ap.photometry
        return title_of(luminaire.model_copy(update={"name": file_name}))


def lamps_of(scenario: Scenario) -> list[Lamp]:
    """Return a room's lamps, each with its product."""
    unnamed = {each.name: each.model_copy(update={"name": ""}) for each in scenario.luminaires}
    lamps = []
    for ap, flux_lm in zip(scenario.aps, rated_fluxes_lm(scenario).tolist(), strict=True):
        luminaire = luminaire_of(scenario, ap)
        product = Product(
            luminaire=unnamed[luminaire.name] if luminaire else None,
            semi_angle_deg=None if luminaire else ap.semi_angle_deg,
            is_infrared=role_of(ap) == "data",
            size_m=ap.size_m or (luminaire.size_m if luminaire else None),
            input_w=input_w_of(scenario, ap),
        )
        currency = scenario.project.currency or ""
        lamps.append(Lamp(ap=ap, product=product, flux_lm=flux_lm, currency=currency))
    return lamps


def by_product(lamps: Iterable[Lamp]) -> dict[Product, list[Lamp]]:
    groups: dict[Product, list[Lamp]] = {}
    for lamp in lamps:
        groups.setdefault(lamp.product, []).append(lamp)
    return groups
