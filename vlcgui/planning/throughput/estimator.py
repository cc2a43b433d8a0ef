"""The estimates of a map from the samples so far, and the jackknife's replicates of them."""

import functools
from collections.abc import Callable

import numpy as np

from vlcgui._arrays import Floats, Ints, Records
from vlcgui.planning.throughput.cells import MapCells
from vlcgui.planning.throughput.grid import cells_at
from vlcgui.planning.throughput.regression import Fitted, LocalFits
from vlcgui.planning.throughput.result import GROUPS
from vlcgui.planning.throughput.spots import Spots
from vlcgui.planning.throughput.trials import SAMPLE
from vlcgui.scenario.parts import Room

# A fit may take one neighbour for every so many trials, within the two bounds. A map that takes
# many trials is a noisy one, and needs wider fits, although they blur it more.
_TRIALS_FOR_A_NEIGHBOUR = 12
_NEIGHBOUR_BOUNDS = (220, 1000)


class Estimator:
    """The samples of a survey's trials, from which it estimates the map at any cells."""

    def __init__(self) -> None:
        self._samples: Records = np.empty(0, SAMPLE)
        self._tried = Spots(np.empty((0, 2)), [], np.empty(0))  # where each sample was taken
        self._fits = LocalFits()
        self.trials = 0

    @property
    def has_own_precoder(self) -> bool:
        """Whether the scheme made its own precoder in any trial."""
        return bool(self._samples["has_own_precoder"].any())

    def add(self, trials: int, samples: Records, tried: Spots) -> None:
        """Take in the samples of so many more trials, and the spots at which they were taken."""
        self._samples = np.append(self._samples, samples)
        self._tried = self._tried.joined(tried)
        self._fits.add(tried, samples)
        self.trials += trials

    def by_regression(self, cells: MapCells) -> Fitted:
        return self._fits.at(cells.spots, self._most_neighbours)

    def by_own_trials(self, room: Room, cells: MapCells) -> Fitted:
        """Return the estimates of a map in which nothing is random.

        A cell that has had its trial gets that very sample, with an error of 0. The regression
        stands in for the others, and their error is above 0 even if all their neighbours agree.
        """
        fitted = self.by_regression(cells)
        fitted.error_mbps[cells.spots.has_link] += np.finfo(float).tiny
        rows, columns = cells_at(room, cells.shape, self._samples["position_m"])
        tried = cells.spot_of_cell.reshape(cells.shape)[rows, columns]
        fitted.throughput_mbps[tried] = self._samples["throughput_mbps"]
        fitted.served_share[tried] = self._samples["served_share"]
        fitted.served_sinr_db[tried] = self._samples["served_sinr_db"]
        fitted.error_mbps[tried] = 0
        return fitted

    def jackknife(self, cells: MapCells) -> Callable[[Ints], Floats]:
        """Return a function from cells' numbers to their replicates, by the samples so far."""
        return functools.partial(
            _jackknife_replicates, cells, self._tried, self._samples, self._most_neighbours
        )

    @property
    def _most_neighbours(self) -> int:
        return int(np.clip(self.trials // _TRIALS_FOR_A_NEIGHBOUR, *_NEIGHBOUR_BOUNDS))


def _jackknife_replicates(
    cells: MapCells, tried: Spots, samples: Records, most_neighbours: int, cell_numbers: Ints
) -> Floats:
    """Return the throughputs [group, cell] of a delete-a-group jackknife.

    The trials are dealt into groups, and the cells are fitted again without each group in turn.
    Whole trials are left out, since the samples of one trial are not independent.
    """
    wanted = cells.spots.taken(cells.spot_of_cell[cell_numbers])
    replicates = []
    for group in range(GROUPS):
        kept = np.flatnonzero(samples["snapshot"] % GROUPS != group)
        fits = LocalFits()
        fits.add(tried.taken(kept), samples[kept])
        replicates.append(fits.at(wanted, most_neighbours).throughput_mbps)
    return np.array(replicates)
