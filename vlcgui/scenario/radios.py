"""The WiFi access points that a room has beside its lamps."""

import math
from typing import Literal

from vlcgui.scenario.parts import Count, Device, Number, described

MAX_RADIOS = 100  # more than there are channels for, since each is taken to have its own
# A radio's symbol on plans: a quarter of a disc that stands on its tip. In radii, y downwards.
FAN_CORNERS = (
    (0.0, 1.25),
    *(
        (2.3 * math.sin(angle), 1.25 - 2.3 * math.cos(angle))
        for angle in map(math.radians, range(-42, 43, 12))
    ),
)


class Radio(Device):
    """A WiFi access point, after IEEE 802.11ax."""

    z_m: Number = described(2.5, "Height", "m", "Above the floor.")
    frequency_ghz: Number = described(5, "Frequency", "GHz", "Of its channel.", ge=0.1, le=100)
    width_mhz: Literal[20, 40, 80, 160] = described(40, "Width", "MHz", "Of its channel.")
    streams: Count = described(2, "Streams", "", "Spatial streams to each UE.", ge=1, le=16)
    power_dbm: Number = described(20, "Radio power", "dBm", "Of all streams.", ge=-100, le=60)
    airtime: Number = described(
        0.6, "Airtime", "", "The share that the protocol and the neighbours leave.", ge=0, le=1
    )
    wall_loss_db: Number = described(7, "Wall loss", "dB", "Of each wall on the way.", ge=0, le=200)
