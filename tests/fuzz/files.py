"""What a user brings: captures, tables, projects, layouts, timetables and expressions."""

import io
import json
import re
import tempfile
import zipfile
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from datetime import date
from functools import cache, wraps
from itertools import count
from pathlib import Path
from zoneinfo import ZoneInfo

import dpkt
import tomlkit

from app.cli.common import BadInput
from app.cli.decode import decode
from app.control.records import Book
from app.exchange.captures.pcap import pcap_chunks
from app.exchange.folder import read_folder
from app.exchange.layouts.importing import import_layout
from app.exchange.problems import ProjectError
from app.exchange.project import check_folder, check_project, load_project
from app.exchange.project_zip import read_zip
from app.exchange.table_import.exporting import export_table
from app.exchange.table_import.importing import import_tables
from app.exchange.table_import.reading import Source
from app.link import LinkState, Reading
from app.live.core import Core
from app.railway import expressions
from app.railway.clock import Instant
from app.railway.impulses import ImpulseTable
from app.resources import DEMO_PROJECT
from app.web.drawing import section_overview, station_board, station_plan
from backends.wire import Codec
from tests.backends.trakt.recorded import exchange
from tests.cli.candump import DATA, FRAME, LOGGED
from tests.exchange import sample
from tests.exchange.captures import hexdumps, pcaps
from tests.exchange.layouts import railml_files, ts2_files
from tests.exchange.table_import.saving import as_ods, as_text, as_xlsx
from tests.exchange.timetables import section
from tests.exchange.timetables.samples import KEPT, simulation
from tests.fuzz.links import OPTIONS
from tests.fuzz.target import Target

_HEADING = re.compile(rb"^=== ([\w.\[\]/-]{1,80})\n", re.MULTILINE)
_NOW = Instant(1.8e9, 0.0)
_TIMETABLE = "train,station,arrival,departure,track,days\n1,a,,7:00,,daily\n1,b,7:10,,,\n"


def joined(files):
    """Several files as one input, each under a line `=== PATH`."""
    data = {name: d if isinstance(d, bytes) else d.encode() for name, d in files.items()}
    return b"".join(b"=== %s\n%s\n" % (name.encode(), d) for name, d in data.items())


def parted(data):
    _, *parts = _HEADING.split(data)
    return {name.decode(): d[:-1] for name, d in zip(parts[::2], parts[1::2], strict=True)}


def zipped(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return out.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _packed(data):
    """A ZIP is mutated both as it is and file by file, where no checksum is in the way."""
    return data if data.startswith(b"PK") else zipped(parted(data))


def refusing(read):
    """A refusal must be a `ProjectError` that can be told to the user."""

    @wraps(read)
    def run(data):
        try:
            read(data)
        except ProjectError as error:
            assert error.problems and all(str(problem).encode() for problem in error.problems)
            return False
        return True

    return run


@contextmanager
def _folder(files):
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            if ".." not in name and not name.startswith("/"):
                with suppress(OSError):  # One name may be both a file's and a folder's.
                    Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
                    Path(folder, name).write_bytes(content)
        yield Path(folder)


def runs(model):
    """What the check accepts is drawn, and its logic takes a reading. No link is opened."""
    assert section_overview(model, "ru").encode()
    ids, links = map(str, count()), dict.fromkeys(model.project.links, LinkState.UP)
    core = Core(model, dict.fromkeys(links, 6), Book(lambda: next(ids)), 0, lambda *_: None, _NOW)
    core.recover([], [], _NOW)
    for key, each in model.stations.items():
        station_plan(each, "ru").encode(), station_board(each, "en").encode()
        inputs = ImpulseTable(each.station.ts).encode([r.name for r in each.station.ts if r.name])
        core.hear(each.station.link, Reading(key, inputs, 0.0), _NOW)
    core.tick(_NOW.after(1), links)


def capture(data):
    printed = io.StringIO()
    with _folder({"in": data}) as folder, redirect_stdout(printed), redirect_stderr(printed):
        try:
            decode([str(folder / "in")])
        except (BadInput, ProjectError):
            return False
    return True


def _captures():
    packets = list(exchange(Codec()))[:4]
    yield b"".join(pcap_chunks(packets))
    udp = bytes(dpkt.udp.UDP(ulen=8 + len(packets[0].data), data=packets[0].data))
    for (link_type, header), version in zip(pcaps.LINKS.values(), [4, 6] * 3, strict=True):
        parts = pcaps.ip(version, udp[:24], more=True), pcaps.ip(version, udp[24:], 24)
        frames = [header(pcaps.TYPES[version]) + part for part in parts]
        yield pcaps.capture(frames, link_type, dpkt.pcapng)


def _dumps():
    for form in ("xxd", "hexdump -C", "tcpdump", "od", "C"):
        # The samples end in "12", where a sound message has its checksum.
        text = re.sub(r"31( ?|, 0x)32", r"65\g<1>84", hexdumps.FORMS[form])
        yield text.replace("     12", "     e.").encode()
    yield f"{LOGGED}\n (2026-01-01 00:00:00.25)  can0  {FRAME}   [8]  {DATA}\n".encode()


@refusing
def tables(data):
    files = import_tables({}, "a", [Source("in", data)]).files
    # A TU table may come before the TS table that it refers to.
    if model := check_project(files).model:
        runs(model)
    for kind in ("ts", "tu"):
        export_table(files, "a", kind, "matrix")


def _table_rows():
    wired = {
        "stations/a/ts.csv": "bit,name,flashing,block,terminal\n0,1.пк,,1,1\n1,ГРИп,ГРИм,1,2\n",
        "stations/a/tu.csv": "code,name,block,key\n101,1.пу,1,1\n102,1.му,1,2\n",
    }
    for kind in ("ts", "tu"):
        yield export_table(sample.FILES, "a", kind, "list")
        yield export_table(sample.FILES | wired, "a", kind, "matrix")


def _workbooks():
    rows = next(_table_rows())
    return [as_xlsx(rows), joined(unzipped(as_xlsx(rows))), joined(unzipped(as_ods(rows)))]


@refusing
def project(data):
    with _folder(parted(data)) as folder:
        files, (model, problems) = check_folder(folder)
    if model is None:
        raise ProjectError(problems)
    assert load_project(files).project.stations == model.project.stations
    runs(model)


def _projects():
    yield joined(sample.FILES | {"timetable.csv": _TIMETABLE})
    lipki = {p: text for p, text in read_folder(DEMO_PROJECT).items() if "/lipki/" in p}
    station = {"id": "lipki", "name": "Липки", "link": "main", "address": 0x310}
    links = {"main": {"backend": "trakt", **OPTIONS["trakt"]}}
    settings = {"format": 1, "name": "A", "timezone": "UTC", "links": links, "stations": [station]}
    yield joined(lipki | {"project.toml": tomlkit.dumps(settings)})
    for name in ("neva", "tums", "esa11", "neman"):
        settings["links"] = {"main": {"backend": name, **OPTIONS[name]}}
        settings["stations"] = [station | {"id": "a"}]
        table = {"stations/a/ts.csv": "bit,name\n0,1.пк\n1,1.мк\n"}
        yield joined(table | {"project.toml": tomlkit.dumps(settings)})


@refusing
def project_zip(data):
    files = read_zip(_packed(data))
    assert read_zip(zipped(files)) == files


@refusing
def layout(data):
    runs(load_project(import_layout({}, "a", "in", data).files))


_section = cache(section.project)


@refusing
def timetable(data):
    made = section.imported(data, files=_section())
    kept = load_project(made.files).project
    assert kept.timetable == made.timetable
    for service in kept.timetable.services:
        service.run_on(date(2027, 3, 28), ZoneInfo(kept.timezone))


def _feeds():
    every = {"frequencies.txt": "trip_id,start_time,end_time,headway_secs\nt1,6:00:00,7:00:00,900"}
    dates = {"calendar_dates.txt": "service_id,date,exception_type\nall,20270502,2\n"}
    return [section.zipped(), joined(section.FEED), joined(section.FEED | every | dates)]


def _written(term):
    if isinstance(term, str):
        return f'"{term}"'
    if isinstance(term, expressions.Not):
        return f"!{_written(term.term)}"
    sign = "&" if isinstance(term, expressions.AllOf) else "|"
    return f"({sign.join(map(_written, term.terms))})"


def expression(data):
    try:
        parsed = expressions.parse(text := data.decode(errors="replace"))
    except expressions.ExpressionError:
        return False
    assert expressions.holds(parsed, expressions.names_in(parsed)[::2]) in (True, False)
    # Written out with every bracket, a deep one would pass the limit.
    if sum(map(text.count, "!(")) < 10:
        assert expressions.parse(_written(parsed)) == parsed
    return True


_SERVICE = ("B", 2, "", "23:50:00"), ("lipki", None, "", ""), ("oz", "", "00:10:00", "")
_TS2 = ts2_files.loops, ts2_files.scissors
TARGETS = {
    "pcap": Target(capture, _captures),
    "dumps": Target(capture, _dumps, text=True),
    "tables": Target(tables, lambda: map(as_text, _table_rows()), text=True),
    "workbooks": Target(lambda data: tables(_packed(data)), _workbooks, text=True),
    "project": Target(project, _projects, text=True),
    "zip": Target(project_zip, lambda: [zipped(sample.FILES), joined(sample.FILES)]),
    "ts2": Target(layout, lambda: [json.dumps(s(), indent=0).encode() for s in _TS2], text=True),
    "railml": Target(layout, lambda: [s().bytes() for s in railml_files.SHAPES], text=True),
    "timetable": Target(timetable, lambda: [as_text(KEPT), as_text(KEPT, "cp1251")], text=True),
    "gtfs": Target(lambda data: timetable(_packed(data)), _feeds, text=True),
    "services": Target(timetable, lambda: [simulation(*_SERVICE).encode()], text=True),
    "expression": Target(expression, lambda: ['1.пк & !(b | "odd name")'.encode()], text=True),
}
