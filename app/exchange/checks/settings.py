"""The values of project.toml, each on its own or against its like."""

import re
from functools import cache
from zoneinfo import available_timezones

from app.exchange.checks.links import is_for_stations
from app.exchange.document import Document, Unique
from app.exchange.problems import quote, suggestion
from app.exchange.toml_lines import Place
from app.railway import esr
from app.railway.phrases import Phrase, phrase
from app.railway.project import MAX_RESPONSIBLE_WINDOW, Project, Station

MAX_ID = 32
MAX_NAME = 100
MAX_STATIONS = 1000
_ID = re.compile(rf"[A-Za-z0-9][A-Za-z0-9_-]{{0,{MAX_ID - 1}}}")
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def within_limits(project: Project, document: Document) -> bool:
    """Asked before any station's files are read."""
    count = len(project.stations)
    if count > MAX_STATIONS:
        message = phrase(
            "{count} stations; a project may have {limit}", count=count, limit=MAX_STATIONS
        )
        document.add(("stations", MAX_STATIONS), message)
    return count <= MAX_STATIONS


def check_settings(project: Project, document: Document) -> None:
    document.check_characters()
    _check_name(document, ("name",), project.name)
    if project.timezone not in _zones():
        hint = suggestion(project.timezone, _zones()) or phrase("; write one such as Europe/Minsk")
        document.add(
            ("timezone",),
            phrase(
                "there is no time zone {timezone}{hint}",
                timezone=quote(project.timezone),
                hint=hint,
            ),
        )
    if not project.stations and all(map(is_for_stations, project.links.values())):
        document.add(("stations",), phrase("the project has no [[stations]]"))
    for name in project.links:
        _check_id(document, ("links", name), name)
    _check_stations(project, document)
    for entry, line in enumerate(project.lines):
        _check_range(document, ("lines", entry, "length"), line.length, 1, 1_000_000)
    window = project.rules.responsible_window
    _check_range(document, ("rules", "responsible_window"), window, 1, MAX_RESPONSIBLE_WINDOW)
    _check_range(document, ("rules", "throw_time"), project.rules.throw_time, 1, 300)
    _check_range(document, ("rules", "shift_start"), project.rules.shift_start, 0, 11)


def _check_stations(project: Project, document: Document) -> None:
    ids, addresses, codes = Unique(document), Unique(document), Unique(document)
    known = {station.id for station in project.stations}
    for entry, station in enumerate(project.stations):
        place = ("stations", entry)
        _check_id(document, (*place, "id"), station.id)
        # Some file systems would keep two ids that differ by case in one folder.
        ids.claim(
            station.id.casefold(),
            (*place, "id"),
            phrase("the station id {station}", station=station.id),
        )
        _check_name(document, (*place, "name"), station.name)
        if station.link not in project.links:
            hint = suggestion(station.link, project.links)
            document.add(
                (*place, "link"),
                phrase("there is no [links.{link}]{hint}", link=station.link, hint=hint),
            )
        _check_range(document, (*place, "address"), station.address, 1, 0xFFFF)
        what = phrase(
            "address 0x{address} on link {link}",
            address=f"{station.address:04X}",
            link=station.link,
        )
        addresses.claim((station.link, station.address), (*place, "address"), what)
        _check_range(document, (*place, "km"), station.km, -100_000, 100_000)
        _check_range(document, (*place, "row"), station.row, 0, 1000)
        if station.hub and station.hub not in known - {station.id}:
            message = phrase(
                "the hub must be another station's id, not {hub}", hub=quote(station.hub)
            )
            document.add((*place, "hub"), message)
        if station.esr:
            _check_esr(document, (*place, "esr"), station.esr)
            codes.claim(
                station.esr, (*place, "esr"), phrase("the ЕСР code {code}", code=station.esr)
            )
        _check_districts(document, place, station)


def _check_esr(document: Document, place: Place, code: str) -> None:
    if not esr.is_code(code):
        document.add(place, phrase("an ЕСР code is six digits, not {code}", code=quote(code)))
    elif (digit := esr.check_digit(code)) != code[-1]:
        # The railways' own lists hold such codes.
        message = phrase(
            "the check digit of ЕСР code {code} should be {digit}; it is used as written",
            code=code,
            digit=digit,
        )
        document.add(place, message, error=False)


def _check_districts(document: Document, station_place: Place, station: Station) -> None:
    ids, objects = Unique(document), Unique(document)
    for entry, district in enumerate(station.districts):
        place = (*station_place, "districts", entry)
        _check_id(document, (*place, "id"), district.id)
        ids.claim(
            district.id.casefold(),
            (*place, "id"),
            phrase("the district id {district}", district=district.id),
        )
        _check_name(document, (*place, "name"), district.name)
        for position, item in enumerate(district.objects):
            objects.claim(item, (*place, "objects", position), item)


def id_fault(value: str) -> Phrase | None:
    if not _ID.fullmatch(value):
        return phrase(
            "{value} cannot be an id: use up to {limit} Latin letters, digits, - and _, "
            "beginning with a letter or digit",
            value=quote(value),
            limit=MAX_ID,
        )
    if _WINDOWS_DEVICE.fullmatch(value):
        return phrase("{value} cannot be an id: Windows allows no such folder", value=quote(value))
    return None


def _check_id(document: Document, place: Place, value: str) -> None:
    if fault := id_fault(value):
        document.add(place, fault)


def _check_name(document: Document, place: Place, value: str) -> None:
    if not value.strip() or len(value) > MAX_NAME:
        document.add(
            place, phrase("the name must have from 1 to {limit} characters", limit=MAX_NAME)
        )


def _check_range(
    document: Document, place: Place, value: float | None, low: float, high: float
) -> None:
    if value is not None and not low <= value <= high:
        document.add(
            place,
            phrase(
                "{key} must be from {low} to {high}, not {value}",
                key=place[-1],
                low=f"{low:.0f}",
                high=f"{high:.0f}",
                value=value,
            ),
        )


@cache
def _zones() -> frozenset[str]:
    # `localtime` is a link that some systems keep: it would mean another zone on each machine.
    return frozenset(available_timezones() - {"localtime"})
