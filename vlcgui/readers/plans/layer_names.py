"""What a layer holds, as far as the words of its name tell."""

import functools
import re
import unicodedata
from enum import Enum, auto


class Holds(Enum):
    """What is on a layer. If a name has words of several of these, the first one counts."""

    MARKS = auto()  # axes, dimensions, texts, and what is above, below or to be pulled down
    FURNITURE = auto()
    LAMPS = auto()
    DOORS = auto()
    WALLS = auto()
    COLUMNS = auto()
    GLASS = auto()
    FILL = auto()  # patterns and finishes
    UNKNOWN = auto()


# The words are in lower case and without accents. A * stands for any letters, as in compounds,
# whose last part says what they are. A ? stands for a short ending, such as a plural's.
_WORDS = {
    Holds.MARKS: """
        grid? *achse? axis axes axe eje? eixo? assi raster stramien centerline? centreline? cntr
        dim? dimension? *massung *masse cote? cotation? cota? quote text? *text txt note? anno
        annotation? tag? iden label? *beschriftung title* border defpoints viewport?
        demo demolition? demolish? abbruch ruckbau above ovhd overhead hidden hidn beam? header?
        roof? dach ceiling? clng *decke plafond? stem foot footing? footer? footprint foundation?
        fndn fundament? slab? duct? hvac pipe? piping cable? tray? wire? wiring circ circuit?
        轴 軸 标注 標註 尺寸 寸法 文字 梁 通り芯 оси ось размер* текст
    """,
    Holds.FURNITURE: """
        furn furniture furnishing? desk? chair? table? seat? seating case casework cabinet? shelf
        shelves *mobel *moblierung einrichtung *tisch? *schrank *leinwand mobilier meuble?
        mobiliario mueble? arred? meubel? meble 家具 什器 가구 мебель
    """,
    Holds.LAMPS: """
        lite light? lighting downlight? spotlight? ltg lamp? luminaire? luminaria? *leuchte?
        *beleuchtung eclairage iluminacion iluminacao illuminazione verlichting belysning
        oswietlenie 灯 燈 照明 조명 свет* освещение
    """,
    Holds.DOORS: """
        door? opening? tur? innentur? aussentur? *tuer? porte? puerta? porta? deur?
        dorr? drzwi dvere ovet kapi? 门 門 建具 ドア 창호 двер* باب أبواب
    """,
    Holds.WALLS: """
        *wall? partition? obstacle? walkable* outline? *wand *wande? *waende *mauer? *mauerwerk
        mur? cloison? voile? pared? parede? paret? tabique? tabiqueria alvenaria? tramezz? *muur
        *muren *vagg? *vegg? *væg? *seina? scian? sten? zdi zdivo fal falak perete pereti duvar*
        zid? dinding tuong τοιχ* стен* стін* перегород* 墙 牆 壁 间仕切 間仕切 벽 ผนัง جدار جدران
        حائط حوائط קיר* दीवार*
    """,
    Holds.COLUMNS: """
        col cols column? pillar? post posts mull mullion? *stutze? *stuetze? *pfosten saule? poteau?
        meneau? pilar? pilastr? columna? colonn? kolom* 柱 기둥 колонн*
    """,
    Holds.GLASS: """
        glaz glazing glazed glass* glas *verglasung window? wndw *fenster *fassade facade? fachada?
        curtain storefront fenetre? vitrage? ventana? vidrio? cristal? crystal janela? finestr?
        raam ramen fonster okna okno pencere? 窗 窓 玻璃 ガラス 유리 окна окно витраж*
    """,
    Holds.FILL: "patt pattern? hatch* *schraffur? hachure? floor? flooring flor tile? 填充",
}
_WITHOUT_SPACES = re.compile(r"[\u0e00-\u0e7f\u1100-\u11ff\u3040-\u9fff\uac00-\ud7af]")


@functools.cache
def held_by(layer: str) -> Holds:
    """Return what a layer's name says that it holds."""
    words = words_of(layer)
    found = [holds for holds in _WORDS if any(map(_pattern_of(holds).fullmatch, words))]
    if found[:1] == [Holds.LAMPS] and Holds.WALLS in found and words[-1] in ("wall", "walls"):
        return Holds.WALLS  # a light wall is no wall light
    return found[0] if found else Holds.UNKNOWN


def words_of(layer: str) -> list[str]:
    """Return a name's words, without the name of a bound drawing, which comes before a $ or a |."""
    own = re.split(r"[$|]", layer)[-1]
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", own)
    return re.findall(r"[^\x00-\x40\x5b-\x60\x7b-\x7f\s]+", _folded(spaced))


def _folded(text: str) -> str:
    """Return a text in lower case, without the accents of Latin, Greek and Cyrillic letters."""
    apart = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", re.sub(r"[\u0300-\u036f]", "", apart))


@functools.cache
def _pattern_of(holds: Holds) -> re.Pattern[str]:
    words = _folded(_WORDS[holds]).split()
    # In scripts without spaces, a word is found anywhere in a name.
    anywhere = (f"*{word}*" if _WITHOUT_SPACES.match(word) else word for word in words)
    endings = "(s|x|es|e|en|n|er|ar|t|a|as|o|os|i|y|ed|ing)?"
    return re.compile("|".join(word.replace("?", endings).replace("*", ".*") for word in anywhere))
