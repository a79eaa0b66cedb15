"""A program: a workbook's bytes in, its cells as JSON out.

Calamine lays a sheet out in full and aborts when memory runs short, so two cells far apart would
end the process that reads them. That process is this one, and not the server.
"""

import io
import json
import re
import sys
import zipfile
from contextlib import suppress
from datetime import date

MAX_CELLS = 2_000_000
MAX_UNPACKED = 200 * 10**6
_MAX_MEMORY = 768 << 20
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+[0-9]+)"[^<>]* t="e"')


def _read(data: bytes) -> dict[str, object]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
                return {"fault": "unpacked"}
            # Calamine gives an error such as #REF! as an empty cell.
            for name in archive.namelist():
                if "worksheets/" in name and (found := _ERROR_CELL.search(archive.read(name))):
                    return {"fault": "formula", "cell": found[1].decode()}
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets, cells = [], 0
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            bottom, right = sheet.end or (0, 0)
            cells += (bottom + 1) * (right + 1)
            if cells > MAX_CELLS:
                return {"fault": "cells"}
            rows = sheet.to_python(skip_empty_area=False)
            sheets.append((about.name, [list(map(_text, row)) for row in rows]))
    return {"sheets": sheets}


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return value.isoformat() if isinstance(value, date) else str(value)


def _main() -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY, _MAX_MEMORY))
    json.dump(_read(sys.stdin.buffer.read()), sys.stdout)


if __name__ == "__main__":
    _main()
