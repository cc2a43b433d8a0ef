"""Times the PyPI package vlc-rm on one link. Runs in an environment of its own, without vlcgui."""

import contextlib
import json
import sys
import time

from vlc_rm.indoorenv import Indoorenv
from vlc_rm.photodetector import Photodetector
from vlc_rm.recursivemodel import Recursivemodel
from vlc_rm.transmitter import Transmitter


def reflected_gain(link):
    lamp = Transmitter("lamp", link["ap"], [0, 0, -1], [650, 530, 430], [20, 12, 20], link["order"])
    diode = Photodetector("diode", link["ue"], [0, 0, 1], 1e-4, "S10917-35GT", link["half_fov_deg"])
    wall = [link["reflectance"]] * 3
    dark = [0] * 3
    room = Indoorenv("room", link["size_m"], 0.5, dark, wall, wall, wall, wall, dark, 1)
    room.create_environment(lamp, diode)
    model = Recursivemodel("link", lamp, diode, room)
    model._compute_cir()  # the channel alone, without its colour calculations
    model._compute_dcgain()
    return float(model.h_dcgain[1, 0])


if __name__ == "__main__":
    seconds = []
    with contextlib.redirect_stdout(sys.stderr):
        for _ in range(3):
            started_s = time.perf_counter()
            gain = reflected_gain(json.loads(sys.argv[1]))
            seconds.append(time.perf_counter() - started_s)
    print(json.dumps({"seconds": min(seconds), "gain": gain}))
