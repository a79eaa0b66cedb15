"""A foreign file's names, which may be blank, repeated or unfit for a table, made into ours."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from app.exchange.text import hidden_character
from app.railway.vocabulary import fold

MAX_NAME = 24
MAX_TEXT = 100
_UNFIT = re.compile(r"[\s:/*]+")


def plain_text(text: str) -> str:
    """On one line, with nothing unseen in it, and short enough for a label."""
    words = " ".join(text[: 10 * MAX_TEXT].split())
    shown = "".join(c for c in words if c.isprintable() and not hidden_character(c))
    return unicodedata.normalize("NFC", shown)[:MAX_TEXT].strip()


def _look(name: str) -> tuple[str, tuple[bool, ...]]:
    return fold(name), tuple(map(str.isupper, name))


class Names:
    """Gives each name once. Those that only look-alike letters tell apart count as one."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(map(_look, taken))
        self._repeats: Counter[str] = Counter()

    def claim(self, *wishes: str, ending: str = "") -> str:
        """The first wish that is not blank, with a number after it if it is taken."""
        # A spreadsheet would take a cell that starts with one of these signs for a formula.
        fit = (_UNFIT.sub("_", plain_text(wish)).lstrip("=+-@_.")[:MAX_NAME] for wish in wishes)
        name = wish = next(filter(None, fit), "X")
        while _look(name + ending) in self._taken:
            self._repeats[wish] += 1
            name = f"{wish}_{self._repeats[wish] + 1}"
        self._taken.add(_look(name + ending))
        return name + ending
