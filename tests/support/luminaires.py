"""Small photometric files of an invented panel, whose light is nearly Lambertian."""

import math

GAMMAS_DEG = range(0, 91, 10)


def _candela(nadir_cd):
    return [round(nadir_cd * math.cos(math.radians(gamma))) for gamma in GAMMAS_DEG]


def ies_text(
    opening="2 1.2 0.3 0", watts=30, product="Panel", first_line="IESNA:LM-63-2002", nadir_cd=1000
):
    lines = [first_line, "[MANUFAC] Acme", "[LUMCAT] P-1", f"[LUMINAIRE] {product}", "TILT=NONE"]
    lines += [f"1 -1 1 {len(GAMMAS_DEG)} 1 1 {opening}", f"1 1 {watts}"]
    return "\n".join(map(str, [*lines, *GAMMAS_DEG, 0, *_candela(nadir_cd)]))


def ldt_text(housing=(1200, 300), face=(1200, 300), sides=(0, 0, 0, 0), watts=30, product="Panel"):
    lines = ["Acme", 1, 1, 1, 0, len(GAMMAS_DEG), 10, "", product, "P-1", "", ""]
    lines += [*housing, 50, *face, *sides, 100, 100, 1, 0, 1, 1, "LED", 1000, 4000, 80, watts]
    return "\n".join(map(str, [*lines, *[0] * 10, 0, *GAMMAS_DEG, *_candela(1000)]))
