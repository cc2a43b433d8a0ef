"""Network-centric combined transmission: all APs of a fixed merged cell send one UE's signal."""

from vlcgui.network.formation import Formation
from vlcgui.schemes.network_centric.cells import serve_one_each
from vlcgui.schemes.observation import Observation


def nc_ct(now: Observation) -> Formation:
    return serve_one_each(now, now.site.cell_of_ap)
