"""Suggest finds the fewest lamps that pass, or the best places for a given number of them.

There are two choices: where the lamps hang, and which of them carry data. Here an AP is a lamp that
carries data, a place is a candidate position on the ceiling grid, and a try is a layout that has
been simulated. Light adds up over lamps, so a table predicts it. Throughput does not add up, and
more APs can lower it, so a surrogate score proposes layouts and simulation decides.

`suggestion.suggest` takes these steps, in this order:

1. `fittings` decides what the new lamps are like, and which of the present ones stay.
2. `light_table` works out the illuminance that a lamp at each place gives at each judged point.
   The reflected light in it comes from `rough_light`. `glare_table` does the same for the glare.
3. `light_search` finds the fewest lamps that meet each zone's targets, by bisection on their
   number. For each number, `local_search` places them by iterated local search on `light_score`.
   It then looks for places that also keep the glare within its limit, or gives that up.
4. `free_search` places them again, for the sum of `light_score` and the surrogate `data_score`,
   and has `tries` simulate the result. It adds lamps until a layout passes, and then bisects their
   number. For each number, `ap_choice` decides how many of the lamps carry data.
5. `verdicts` judges the best try as `check` would, on a seed that the search has not used.
6. `row_search` looks for the best of the even rows and columns that `regular` lays out. That is
   judged too, and the better of the two layouts is the suggestion.
7. `steps` gives the figures of the best tries with fewer lamps and with more, for a chart.
   `notes` words what the search has learnt about the lamps.
8. If the suggestion fails, `planning.remedies` looks for changes that would mend it.

Effort is counted in moves and tries, and never in seconds, so the same input gives the same result.
"""

__all__: list[str] = []
