"""The local search of `refined`: hill climbing on the utility, with restarts.

Read `improvement.py` first. It runs climbs (`climbing.py`, `restarts.py`), which try one move after
another (`moves.py`). A move changes the zero-forcing precoder (`rank_one_updates.py`) and finds the
new utility (`evaluation.py`). All of them work on the arrays of `state.py`.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
