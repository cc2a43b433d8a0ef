"""Combined transmission: all APs of a cluster send its one UE's signal at full power."""

from vlcgui._arrays import NONE, Ints
from vlcgui.network.precoding.protocol import Knowledge, Precoded


def combined(known: Knowledge, of_ap: Ints, of_ue: Ints) -> Precoded:
    return Precoded(((of_ap[:, None] == of_ue) & (of_ue != NONE)).astype(float), [])
