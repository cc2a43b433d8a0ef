"""A measured light distribution, in any direction."""

import math

from vlcgui._arrays import Floats
from vlcgui._kernel import kernel


@kernel
def measured_intensity(
    pattern: Floats,
    axis_x: float,
    axis_y: float,
    axis_z: float,
    azimuth: float,
    x: float,
    y: float,
    z: float,
) -> float:
    """Per watt and steradian, along (x, y, z), for a lamp with that axis and azimuth."""
    side_x, side_y = -math.sin(azimuth), math.cos(azimuth)  # C90 stays level as the lamp tilts
    down = x * axis_x + y * axis_y + z * axis_z
    side = x * side_x + y * side_y
    ahead = (y * side_x - x * side_y) * axis_z + z * (axis_x * side_y - axis_y * side_x)
    rows, columns = pattern.shape
    row = math.atan2(side, ahead) % (2 * math.pi) / (2 * math.pi) * (rows - 1)
    column = math.atan2(math.hypot(side, ahead), down) / math.pi * (columns - 1)
    r, c = min(int(row), rows - 2), min(int(column), columns - 2)
    near = pattern[r, c] + (column - c) * (pattern[r, c + 1] - pattern[r, c])
    far = pattern[r + 1, c] + (column - c) * (pattern[r + 1, c + 1] - pattern[r + 1, c])
    return near + (row - r) * (far - near)
