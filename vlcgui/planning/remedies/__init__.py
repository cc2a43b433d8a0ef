"""The search for single changes that would mend a layout that fails.

`changes` lists the candidates, with the places from `new_lamps`, and `search` simulates them.
"""

__all__: list[str] = []
