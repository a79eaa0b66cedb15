"""A version's files for a reader that takes them one at a time.

A large project's texts, unpacked all at once, would take more memory than the server that runs it.
"""

import json
import zlib
from collections.abc import Iterator, Mapping

_AT_A_TIME = 1 << 20
_next_value = json.JSONDecoder().raw_decode


class VersionFiles(Mapping[str, str]):
    def __init__(self, packed: bytes) -> None:
        """`packed` is as stored: a compressed JSON object of texts, in ASCII."""
        strings = _strings(packed)
        self._files = {
            name: zlib.compress(text.encode(errors="surrogatepass"), 1)
            for name, text in zip(strings, strings, strict=True)
        }

    def __getitem__(self, name: str) -> str:
        return zlib.decompress(self._files[name]).decode(errors="surrogatepass")

    def __contains__(self, name: object) -> bool:
        return name in self._files

    def __iter__(self) -> Iterator[str]:
        return iter(self._files)

    def __len__(self) -> int:
        return len(self._files)


def _strings(packed: bytes) -> Iterator[str]:
    stream, text = zlib.decompressobj(), ""
    while not stream.eof:
        more = stream.decompress(packed, max(_AT_A_TIME, len(text)))
        if not more and not stream.eof:
            raise zlib.error("the stream is cut short")
        text, packed, done = text + more.decode("ascii"), stream.unconsumed_tail, 0
        while (start := text.find('"', done)) >= 0:
            try:
                string, done = _next_value(text, start)
            except json.JSONDecodeError:
                if stream.eof:
                    raise
                break  # Its end is still to come.
            yield string
        text = text[done:]
