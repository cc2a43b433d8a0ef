"""The numbers of a photometric file, with errors that name their line."""

import itertools
import math
import re
from collections.abc import Iterable, Sequence

from vlcgui._errors import ScenarioError
from vlcgui.readers.photometry.table import MOST_ANGLES
from vlcgui.readers.text_files import COULD_BE_THOUSANDS

Word = tuple[int, str]  # the number of its line, and its text


def decimal_marks(words: Iterable[str]) -> set[str]:
    """Return the decimal marks of those words whose mark cannot be one of thousands."""
    numbers = (re.fullmatch(r"[+-]?\d*([.,])\d+([eE][+-]?\d+)?", word) for word in words)
    return {each[1] for each in numbers if each and not COULD_BE_THOUSANDS.fullmatch(each[0])}


def thousands_or_decimal(line: int, what: str, word: str) -> ScenarioError:
    """Return the error for a number such as "1,875", which can be read in two ways."""
    return ScenarioError(
        f'line {line}: {what}, "{word}", may mean a decimal or thousands; leave out the mark'
    )


class Numbers:
    """A cursor that reads words as numbers, one after another.

    Each method's `what` is the name that an error gives to the value.
    """

    def __init__(self, words: Sequence[Word]) -> None:
        self._words = iter(words)
        self._line = 0
        self._is_comma_decimal = "," in decimal_marks(word for _, word in words)

    def take(self, count: int, what: str) -> list[float]:
        return [self.next(what) for _ in range(count)]

    def take_words(self, count: int, what: str) -> list[str]:
        """Return the next words as they are, for values that a file is good without."""
        words = [word for _, word in itertools.islice(self._words, count)]
        if len(words) < count:
            raise ScenarioError(f"the file ends before {what}")
        return words

    def next(self, what: str, may_be_large: bool = False) -> float:
        """Return the next number. If it `may_be_large`, a doubtful "1,875" is refused."""
        self._line, word = next(self._words, (0, ""))
        if not self._line:
            raise ScenarioError(f"the file ends before {what}")
        if (
            may_be_large
            and "," in word
            and not self._is_comma_decimal
            and COULD_BE_THOUSANDS.fullmatch(word)
        ):
            raise thousands_or_decimal(self._line, what, word)
        try:
            number = float(word.replace(",", "."))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise ScenarioError(f'line {self._line}: {what} must be a number, not "{word[:30]}"')
        return number

    def count(self, what: str, least: int = 1, most: int = MOST_ANGLES) -> int:
        """Return the next number, which must be whole and within those bounds."""
        number = self.next(what)
        if not (number.is_integer() and least <= number <= most):
            raise ScenarioError(
                f"line {self._line}: {what} must be from {least} to {most}, not {number:g}"
            )
        return int(number)

    def last_rows(self, count: int, length: int, multiplier: float) -> list[list[float]]:
        """Return the intensities [count, length] times the multiplier. They must end the file."""
        rows = [[self._intensity_cd(multiplier) for _ in range(length)] for _ in range(count)]
        line, word = next(self._words, (0, ""))
        if re.fullmatch(r"[\d.,+-]+", word):
            raise ScenarioError(f"line {line}: there are more values than the angles call for")
        return rows

    def _intensity_cd(self, multiplier: float) -> float:
        # A goniophotometer's noise can dip below zero.
        measured = max(self.next("an intensity", may_be_large=True), 0)
        return float(f"{measured * multiplier:.7g}")  # seven digits keep a saved scenario short
