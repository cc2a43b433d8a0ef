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


class Meaning(NamedTuple):
    field: str  # in the scenario file
    units: dict[str, str]  # with their factors; none for text
    headings: str  # those that say it plainly come before the |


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
        "altura montaje, altura instalacion | height, hohe, hoehe, hauteur, altura",
    ),
    "power": Meaning(
        "power_w",
        {"w": "1", "mw": "0.001", "kw": "1000", "watts": "1"},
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
}
_FILLERS = re.compile(
    "pos|position|posicion|coord|coordinates?|koord|koordinaten?|coordonnees?|coordenadas?|"
    "location|lage|axis|achse|axe|eje|cent(re|er)|insertion|point|of|in|en|de|du|la|d"
)
_SIZES = re.compile(
    "length|width|diameter|lange|laenge|breite|durchmesser|longueur|largeur|diametre|longitud|largo|ancho|anchura|diametro"
)
_BY_HEADING = {
    heading.strip(): (name, not rank)
    for name, meaning in MEANINGS.items()
    for rank, headings in enumerate(meaning.headings.split("|"))
    for heading in headings.split(",")
    if heading.strip()
}


class Column(NamedTuple):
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
    """In lower case, and without accents."""
    letters = unicodedata.normalize(
        "NFKD", re.sub("(?<=[a-z])(?=[XYZ]\\b)|(?<=\\b[XYZ])(?=[A-Z][a-z])", " ", str(cell))
    )
    return re.findall(
        r"[^\W_]+|°", "".join(each for each in letters.lower() if not unicodedata.combining(each))
    )


def column_of(cell: Any) -> Column | None:
    words = words_of(cell)
    is_bracketed = bool(re.search(r"[(\[/]", str(cell)))
    for rest, unit in ((words[:-1], "".join(words[-1:])), (words, "")):
        name, is_plain = _BY_HEADING.get(
            " ".join(w for w in rest if not _FILLERS.fullmatch(w)), ("", False)
        )
        units = MEANINGS[name].units if name else {}
        is_unit = unit in units or (bool(units) and is_bracketed and not _FILLERS.fullmatch(unit))
        if name and (is_unit or not unit):
            return Column(str(cell), name, unit, is_plain)
    return None


def unit_in(cell: Any, name: str) -> str:
    """The unit that such a heading ends with, if it suits that meaning."""
    last = "".join(words_of(cell)[-1:])
    return last if last in MEANINGS[name].units else ""


def is_a_size(cell: Any) -> bool:
    return any(_SIZES.fullmatch(word) for word in words_of(cell))
