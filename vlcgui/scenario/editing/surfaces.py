"""Typical reflectances for white light. A real finish may be 0.1 off; its data sheet knows."""

SURFACES = {
    "White paint": 0.8,
    "Ceiling tiles": 0.7,
    "Pale paint": 0.6,
    "Light wood": 0.45,
    "Concrete": 0.35,
    "Fabric, clothes": 0.3,
    "Brick": 0.25,
    "Carpet": 0.2,
    "Dark wood": 0.15,
    "Window": 0.08,
    "Black": 0.05,
}
