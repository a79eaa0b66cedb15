"""Station В's tables, and the ways in which people save them."""

import csv
import io
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

from xlsxwriter import Workbook

from app.resources import DEMO_PROJECT

STATION_V = Path(__file__).parent / "station_v"
EXPECTED_V = DEMO_PROJECT / "stations" / "v"
ODS = "application/vnd.oasis.opendocument.spreadsheet"


def received(kind, form):
    text = (STATION_V / f"{kind}-{form}.csv").read_text("cp1251" if form == "list" else "utf-8-sig")
    return list(csv.reader(io.StringIO(text), delimiter=";"))


def as_text(rows, encoding="utf-8", separator=";"):
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(rows)
    return out.getvalue().encode(encoding)


def as_xlsx(*sheets):
    out = io.BytesIO()
    with Workbook(out, {"strings_to_numbers": True, "default_date_format": "d-mmm"}) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for line, row in enumerate(rows):
                sheet.write_row(line, 0, row)
    return out.getvalue()


def as_ods(rows):
    def cell(text):
        sort = f'"float" office:value="{text}"' if text.isdigit() else '"string"'
        start = f"<table:table-cell office:value-type={sort}>"
        return f"{start}<text:p>{escape(text)}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("mimetype", ODS)
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="a">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return out.getvalue()
