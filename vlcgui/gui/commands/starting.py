"""The ways to begin: from a drawing, with a new room, or with an example."""

from vlcgui.gui.commands.files import Files
from vlcgui.gui.state.arrangement import DESIGN, EXPLAIN, Arrangement
from vlcgui.gui.state.player import Player
from vlcgui.gui.state.scheme_choice import SchemeChoice
from vlcgui.scenario.examples import EXAMPLES, WORKED_EXAMPLE
from vlcgui.scenario.file import example_files
from vlcgui.schemes.registry import find_scheme


class Starting:
    """The opening of an example, in the arrangement that shows what it is for."""

    def __init__(
        self, files: Files, arrangement: Arrangement, schemes: SchemeChoice, player: Player
    ) -> None:
        self._files = files
        self._arrangement = arrangement
        self._schemes = schemes
        self._player = player

    def open_example(self, name: str) -> None:
        if self._files.open(example_files().get(name, name), as_copy=True):
            self.arrange_for(name)

    def arrange_for(self, name: str) -> None:
        """Show the open room as that example is best seen. The worked one starts at step 1."""
        example = EXAMPLES[name]
        self._schemes.set_beside(find_scheme(example.beside) if example.beside else None)
        self._arrangement.choose(EXPLAIN if example.is_to_watch else DESIGN)
        if example is WORKED_EXAMPLE:
            self._player.seek(0, 0)
