"""Several files as one ZIP, made while it is read."""

import io
from collections.abc import Iterable, Iterator
from datetime import datetime
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo


class _Outlet(io.BytesIO):
    """Cannot seek, so that ZipFile never goes back to what has been sent."""

    def seek(self, *_: object) -> int:
        raise io.UnsupportedOperation

    def tell(self) -> int:
        raise io.UnsupportedOperation

    def drain(self) -> bytes:
        data = self.getvalue()
        super().seek(0)
        self.truncate(0)
        return data


def zip_chunks(files: Iterable[tuple[str, datetime, Iterable[bytes]]]) -> Iterator[bytes]:
    """Each file is its name, its time and its content."""
    outlet = _Outlet()
    with ZipFile(outlet, "w") as bundle:
        for name, time, chunks in files:
            # The format knows only the years 1980 to 2107.
            entry = ZipInfo(name, (min(max(time.year, 1980), 2107), *time.timetuple()[1:6]))
            entry.compress_type = ZIP_DEFLATED
            with bundle.open(entry, "w") as file:
                for chunk in chunks:
                    file.write(chunk)
                    yield outlet.drain()
    yield outlet.drain()
