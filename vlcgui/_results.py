"""What all public results share: they name what made them, and give their figures."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from vlcgui import __version__

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Origin(NamedTuple):
    """What a result was made from, besides its scenario and this version."""

    seed: int | None = None
    plugins: Mapping[str, str] = {}  # by the scheme's name: where its code is, and a digest of that
    gains: str = ""  # likewise, for the user's own gains

    def to_dict(self) -> dict[str, Any]:
        """Return the keys that each result has in JSON."""
        named = {"vlcgui_version": __version__, "seed": self.seed, "plugins": dict(self.plugins)}
        return named | ({"gains": self.gains} if self.gains else {})

    def columns(self) -> dict[str, str]:
        """Return the plug-ins and the gains as one text each, if there are any."""
        plugins = "; ".join(f"{name} = {code}" for name, code in self.plugins.items())
        return {name: text for name, text in (("plugins", plugins), ("gains", self.gains)) if text}


class Result:
    """The base class of the public results."""

    if TYPE_CHECKING:  # each result has it, as a field or as a property

        @property
        def _origin(self) -> Origin: ...

    @property
    def vlcgui_version(self) -> str:
        return __version__

    @property
    def seed(self) -> int | None:
        return self._origin.seed

    @property
    def plugins(self) -> dict[str, str]:
        """Where each plug-in's code is, with a digest of it, by the name of its scheme."""
        return dict(self._origin.plugins)

    def figure(self, name: str | None = None) -> "Figure":
        """Return the matplotlib figure that an export would write, by default the main one.

        An unknown name raises an error that lists the known ones.
        """
        # This is the one import from a higher layer, and only users' programs reach it.
        from vlcgui._api.figures import figure_of

        return figure_of(self, name)


def origin_in(result: Result) -> Origin:
    """Return a result's origin, which it keeps private."""
    return result._origin
