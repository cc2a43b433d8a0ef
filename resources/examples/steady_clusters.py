"""A scheduler with a memory, which shuns changes of cluster. It also runs as a script.

Try: vlcgui run paper-grid --plugin steady_clusters.py
"""

import itertools

import vlcgui

LOYALTY = 4  # by which the priority of a UE that has just been served is multiplied
LONGEST_TURN_SLOTS = 10  # after so many in a row, it competes like any other


def steady_clusters(slot):
    """Greedy, but a UE that is being served is likely to stay so for a few slots."""
    in_a_row = slot.memory.get("in_a_row", 0 * slot.average_mbps)
    if slot.previous is not None:
        in_a_row = (in_a_row + 1) * (slot.previous.rate_mbps > 0)
    slot.memory["in_a_row"] = in_a_row
    is_favoured = (in_a_row > 0) & (in_a_row < LONGEST_TURN_SLOTS)
    return vlcgui.decide(slot, "greedy", weights=1 + (LOYALTY - 1) * is_favoured)


def changes_per_slot(scenario, scheme):
    """Return how many of a slot's clusters are new, on average."""
    clusters = [set(each.clusters) for each in vlcgui.slots(scenario, scheme)]
    return sum(len(now - before) for before, now in itertools.pairwise(clusters)) / len(clusters)


if __name__ == "__main__":
    scenario = vlcgui.load_scenario("paper-grid").with_fields(
        {"run.snapshots": 5, "run.slots": 300}
    )
    schemes = {"greedy": "greedy", "steady": steady_clusters}
    for name, result in vlcgui.run(scenario, schemes).schemes.items():
        changes = changes_per_slot(scenario, schemes[name])
        print(
            f"{name}: {changes:.1f} new clusters a slot, {result.mean_throughput_mbps:.1f} Mbit/s"
        )
