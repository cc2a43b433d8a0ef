"""Planning tells whether a layout is good, and looks for a better one.

A layout has three requirements to meet:

- `light`: the illuminance and its uniformity in each of the judged `areas`;
- `people`: the share of the scenario's own UEs that get the required throughput;
- `reach`: the share of the area in which a UE that is alone gets it.

From those to a result:

- `evidence` holds what has been simulated of a layout, and `assessment` gathers and keeps it;
- `judgement` sets it against the requirements, and `verdict` is the public result;
- `throughput` maps what one more UE would get, and `dead_spots` tells why a spot gets too little.

Built on the verdict:

- `comparison` sets two layouts against each other;
- `remedies` looks for single changes that mend a layout, and `advice` holds its results;
- `suggest` searches for the cheapest layout that passes.

The package is private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
