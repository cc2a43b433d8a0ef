"""The illuminance and the glare in the judged areas, of one layout and of the points of a sweep."""

__all__: list[str] = []
