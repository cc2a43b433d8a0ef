"""Fixed merged cells, each sending one UE's signal from all its APs."""

from vlcgui.network.formation import Formation
from vlcgui.schemes.network_centric.cells import serve_one_each
from vlcgui.schemes.observation import Observation


def nc_ct(now: Observation) -> Formation:
    return serve_one_each(now, now.site.cell_of_ap)
