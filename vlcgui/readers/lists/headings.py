"""What a column's heading means, in English, German, French or Spanish."""

import re
import unicodedata
from typing import Any, NamedTuple

from vlcgui.readers.lengths import METRES_IN, UNIT_NAMES

_LENGTH = (
    {unit: str(metres) for unit, metres in METRES_IN.items()}
    | {UNIT_NAMES[unit]: str(metres) for unit, metres in METRES_IN.items()}
    | dict.fromkeys(("meters", "meter", "metre", "metros"), "1")
    | {"inch": "0.0254"}
)
_ANGLE = dict.fromkeys(("deg", "°", "degrees", "grad", "degres", "grados"), "1")
_WATTS = {"w": "1", "mw": "0.001", "kw": "1000", "watts": "1"}
_MONEY = dict.fromkeys(("", "eur", "euro", "usd", "gbp", "chf"), "1")  # none is converted


class Meaning(NamedTuple):
    """What a column can hold, and the headings that it is known by."""

    field: str  # in the scenario file
    units: dict[str, str]  # each with its factor, as text for `Decimal`; empty if it is no number
    headings: str  # with commas between them; those after the | are ambiguous


MEANINGS = {  # by the name that --column takes
    "type": Meaning("type", {}, "type, kind, typ, tipo, art |"),
    "id": Meaning("id", {}, "id, name, label, nom, nombre, tag, mark, repere, etiqueta |"),
    "x": Meaning("x_m", _LENGTH, "x | easting, rechtswert"),
    "y": Meaning("y_m", _LENGTH, "y | northing, hochwert"),
    "z": Meaning(
        "z_m",
        _LENGTH,
        "z, mounting height, mount height, installation height, mh, montagehohe, montagehoehe, "
        "lichtpunkthohe, lph, einbauhohe, hauteur montage, hauteur pose, hauteur installation, "
        "altura montaje, altura instalacion | height, hohe, hoehe, hauteur, altura, elevation",
    ),
    "power": Meaning(
        "power_w",
        _WATTS,
        "power, optical power, signal power, leistung, puissance, potencia |",
    ),
    "flux": Meaning(
        "luminous_flux_lm",
        {"lm": "1", "klm": "1000", "lumen": "1", "lumens": "1"},
        "luminous flux, lichtstrom, flux lumineux, flujo luminoso, luminaire flux, flux, flujo | "
        "lumens, lumen, φ",
    ),
    "semi_angle": Meaning("semi_angle_deg", _ANGLE, "semi angle, halbwertswinkel, demi angle |"),
    "tilt": Meaning("tilt_deg", _ANGLE, "tilt, neigung, inclinaison, inclinacion |"),
    "azimuth": Meaning("azimuth_deg", _ANGLE, "azimuth, azimut, acimut |"),
    "band": Meaning("band", {"": "1"}, "band |"),
    "cell": Meaning("cell", {"": "1"}, "cell |"),
    "photometry": Meaning("photometry", {}, "photometry |"),
    "locked": Meaning("locked", {}, "locked |"),
    "size_c0": Meaning("size_c0_m", _LENGTH, "size c0 |"),
    "size_c90": Meaning("size_c90_m", _LENGTH, "size c90 |"),
    "electrical": Meaning(
        "input_w",
        _WATTS,
        "input, input power, electrical power, system power, power consumption, connected load, "
        "anschlussleistung, systemleistung, elektrische leistung, puissance electrique, "
        "puissance absorbee, potencia electrica | watts, watt, wattage, load",
    ),
    "price": Meaning(
        "price",
        _MONEY,
        "price, unit price, unit cost, preis, einzelpreis, stuckpreis, prix, prix unitaire, "
        "precio, precio unitario | cost",
    ),
}
# A lamp can be placed without these. So what is wrong with one is noted, and refuses nothing.
EXTRAS = ("size_c0", "size_c90", "electrical", "price")
# The words of a heading that do not change its meaning, as in "Position X".
_FILLERS = re.compile(
    "pos|position|posicion|coord|coordinates?|koord|koordinaten?|coordonnees?|coordenadas?|"
    "location|lage|axis|achse|axe|eje|cent(re|er)|insertion|point|of|in|en|de|du|la|d"
)
_SIZES = re.compile(
    "length|width|diameter|lange|laenge|breite|durchmesser|longueur|largeur|diametre|longitud|largo|ancho|anchura|diametro"
)
# For each heading: the name of its meaning, and whether it stands before the |.
_BY_HEADING = {
    heading.strip(): (name, rank == 0)
    for name, meaning in MEANINGS.items()
    for rank, headings in enumerate(meaning.headings.split("|"))
    for heading in headings.split(",")
    if heading.strip()
}


class Column(NamedTuple):
    """A column of a list whose meaning is known."""

    heading: str
    name: str  # in MEANINGS
    unit: str  # empty if the heading gives none
    is_plain: bool = True  # "Height" is not: it may be the fitting's own

    @property
    def field(self) -> str:
        return MEANINGS[self.name].field

    @property
    def units(self) -> dict[str, str]:
        return MEANINGS[self.name].units


def words_of(cell: Any) -> list[str]:
    """Return a cell's words in lower case and without accents. "PosX" and "XPos" are two words."""
    spaced = re.sub(r"(?<=[a-z])(?=[XYZ]\b)|(?<=\b[XYZ])(?=[A-Z][a-z])", " ", str(cell))
    letters = unicodedata.normalize("NFKD", spaced).lower()
    unaccented = "".join(each for each in letters if not unicodedata.combining(each))
    return re.findall(r"[^\W_]+|°", unaccented)


def column_of(cell: Any) -> Column | None:
    """Return the column that a heading such as "X [mm]" names, or None if it is not known.

    An unknown unit is kept if the heading has a bracket or a slash, so that it can be refused.
    """
    words = words_of(cell)
    is_bracketed = bool(re.search(r"[(\[/]", str(cell)))
    with_a_unit = (words[:-1], "".join(words[-1:]))
    without_a_unit = (words, "")
    for rest, unit in (with_a_unit, without_a_unit):
        heading = " ".join(word for word in rest if not _FILLERS.fullmatch(word))
        if heading not in _BY_HEADING:
            continue
        name, is_plain = _BY_HEADING[heading]
        units = MEANINGS[name].units
        is_unit = unit in units or (bool(units) and is_bracketed and not _FILLERS.fullmatch(unit))
        if name in EXTRAS and unit not in ("", *units):
            continue
        if is_unit or not unit:
            return Column(heading=str(cell), name=name, unit=unit, is_plain=is_plain)
    return None


def unit_in(cell: Any, name: str) -> str:
    """Return the unit that a cell ends with, or "" if it is none of that meaning's."""
    last = "".join(words_of(cell)[-1:])
    return last if last in MEANINGS[name].units else ""


def is_a_size(cell: Any) -> bool:
    """Return whether a heading names a length, a width or a diameter."""
    return any(_SIZES.fullmatch(word) for word in words_of(cell))
