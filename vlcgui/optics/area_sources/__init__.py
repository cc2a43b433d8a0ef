"""Area sources: lamps whose luminous face is a flat rectangle of even brightness.

Each point of a face has the lamp's pattern. Only illuminance counts the face; data leaves from its
centre. Walls and obstacles hide what part of a face reaches into them. The floor and the ceiling do
not, so a tilted lamp at the ceiling keeps its flux.

- `direct.py` integrates the direct light over a face, and `penumbra.py` finds what may shade it.
- `reflected.py` has the reflected light, from a few points that stand in for the face.
"""

__all__: list[str] = []
