"""The throughput map: what one more UE would get at each point of the floor.

It is a Monte Carlo estimate. A *trial* is one snapshot with that extra UE, the *probe*, in which
everyone stands still. What a UE got in a trial is a *sample*. A `Survey` repeats four steps:

1. `sampling.py` puts probes where the map is least sure (adaptive sampling).
2. `trials.py` runs their trials.
3. `estimator.py` turns the samples into a map with standard errors, by the local regression of
   `regression.py`.
4. `stopping.py` says whether those errors are small enough. Then the map is *settled*.

`mapping.py` drives a survey to its end, within the limits of `budget.py`.
"""

__all__: list[str] = []
