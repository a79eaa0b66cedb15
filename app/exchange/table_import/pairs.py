"""Which commands are responsible ones: printed tables do not say, but the names do."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from app.railway.tables import TsRow, TuRow
from app.railway.vocabulary import Vocabulary, fold


class Pairing:
    def __init__(self, ts: Iterable[TsRow], tu: Iterable[TuRow], vocabulary: Vocabulary) -> None:
        self._impulses = _Names([name for row in ts for name in (row.name, row.flashing) if name])
        self._commands = _Names([row.name for row in tu])
        self._lexicon = vocabulary.commands

    def paired(self, row: TuRow, old: TuRow | None = None) -> TuRow:
        """An earlier pair stands. Only the vocabulary can hold a command back without one."""
        if old and old.preliminary:
            whole = old.preliminary in self._commands and old.confirmed_by in self._impulses
            if whole or not any(m.word.preliminary for m in self._lexicon.readings(row.name)):
                return replace(row, preliminary=old.preliminary, confirmed_by=old.confirmed_by)
        preliminary, reports = self.partner(row.name)
        report = next(filter(None, map(self._impulses.find, reports)), "")
        return replace(row, preliminary=preliminary if report else "", confirmed_by=report)

    def is_guess(self, name: str) -> bool:
        return not self._lexicon.readings(name) and bool(self.partner(name)[0])

    def partner(self, name: str) -> tuple[str, list[str]]:
        """The preliminary in the TU table, and the TS names that might report it."""
        readings = self._lexicon.readings(name)
        if not readings:
            # ГРС has ГРСп, which the station reports as ПГРС.
            wanted, reports = f"{name}п", [f"{name}п", f"П{name}"]
        elif match := next((m for m in readings if m.word.preliminary), None):
            # ГРИД does what ГРИ does, and lights the same lamp.
            deed = match.word.object, match.word.action
            kin = [w for w in self._lexicon.words if w.preliminary and (w.object, w.action) == deed]
            wanted = match.fill(match.word.preliminary)
            reports = [wanted, *(match.fill(word.preliminary) for word in kin)]
        else:
            return "", []
        preliminary = self._commands.find(wanted)
        return preliminary, reports if preliminary else []


class _Names(set[str]):
    def __init__(self, names: Sequence[str]) -> None:
        super().__init__(names)
        self._folded: dict[str, list[str]] = {}
        for name in names:
            self._folded.setdefault(fold(name), []).append(name)

    def find(self, name: str) -> str:
        near = self._folded.get(fold(name), [])
        return name if name in self else near[0] if len(near) == 1 else ""
