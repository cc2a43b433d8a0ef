"""The optimisation behind the schemes.

`utility.py` has the objective that `refined` raises by `local_search/`, and that `exhaustive`
maximises by `branch_and_bound.py`. `matching.py` serves `mwm` and `nc_vt`, and `ue_selection.py`
serves `joint`.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
