"""The immutable scenario: a room with its APs and UEs, and how to simulate it.

- The whole: `model` has the `Scenario`, and `validation/` its rules and their messages.
- Its parts: `parts` (room, receiver, run, APs and UEs), `link`, `furnishing`, `zones`,
  `luminaire` and `drawing`.
- Its sources: `file` with its `schema`, the `presets`, and the `overrides` of `--set`.
- Its use: `uses` has the choices in people's words, `traffic` the frames, and `radios` the
  WiFi. `paths` times a walk, and `relevance` says which fields have an effect.
- Its geometry: `floor`, `layouts`, `seats` and `work_zones`.
- Its changes: `editing/`.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
