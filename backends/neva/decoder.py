"""The adapter's line as the protocol monitor and `trakt-arm decode` see it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from app.railway.packets import Decoder, Field, Part
from app.railway.phrases import N_, phrase
from app.railway.project import Station
from backends.neva import requests
from backends.neva.options import NevaOptions
from backends.neva.slices import SIZE, SUB_CHANNELS, WHOLE, runs, samples

_KINDS = {"slices": N_("Slices"), "sync": N_("Cycle synchronisation"), "word": N_("TU word")}
# A link cannot do without these, and reading its bytes can.
_STAND_INS = {"port": "adapter", "stations": {}, "view_only": True}


class NevaDecoder(Decoder):
    kinds = _KINDS

    def __init__(self, options: Mapping[str, Any], stations: Sequence[Station]) -> None:
        self._options = NevaOptions.model_validate({**_STAND_INS, **options})
        self._commands = {(s.id, row.code): row.name for s in stations for row in s.tu}
        line_sets = self._options.stations.items()
        self._stations = {(own.tu_channel, own.number): station for station, own in line_sets}

    def explain(self, data: bytes, *, fields: bool = True) -> list[Part]:
        request = requests.decode(data)
        if isinstance(request, requests.Word):
            return [self._word(request)]
        if request:
            length = Field(3, 2, phrase("Slices in a cycle"), str(request.slices))
            return [Part("sync", fields=(length,))]
        damage = None if WHOLE.fullmatch(data) else phrase("Some bytes are no part of a slice")
        return [Part("slices", None, tuple(_runs(data)) if fields else (), damage)]

    def split(self, data: bytes) -> list[bytes]:
        frames: list[bytes] = requests.FRAME.findall(data)
        if b"".join(frames) == data and all(map(requests.decode, frames)):
            return frames
        return [data] if WHOLE.fullmatch(data) else []

    def _word(self, word: requests.Word) -> Part:
        size = len(word.elements)
        channel = Field(3, 1, phrase("TU channel"), str(word.channel))
        named = self._options.word and requests.read(self._options.word, word.elements)
        if not named:
            elements = Field(5, size, phrase("TU word"), word.elements, wrong=True)
            return Part("word", None, (channel, elements), phrase("It does not fit tu_word"))
        number, code = named
        station = self._stations.get((word.channel, number))
        meaning = phrase("line set {number}, code {code}", number=number, code=code)
        name = self._commands.get((station or "", code))
        notes = (meaning, name) if name else (meaning,)
        elements = Field(5, size, phrase("TU word"), word.elements, notes)
        return Part("word", station, (channel, elements))


def _runs(data: bytes) -> Iterator[Field]:
    offset = 0
    for position, run in runs(data):
        offset = data.index(run, offset)
        span = f"{position}–{position + len(run) // SIZE - 1}"
        heard = ((number, samples(run, number).decode()) for number in SUB_CHANNELS)
        notes = tuple(f"{number}: {text}" for number, text in heard if text.strip("."))
        yield Field(offset, len(run), phrase("Slices"), span, notes)
        offset += len(run)
