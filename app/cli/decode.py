import tomllib
from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import tomlkit
import typer
from pydantic import ValidationError

from app.cli.common import BadInput, checked
from app.cli.recordings import Entry, read_entries
from app.plugins import find_backend
from app.railway.packets import Decoder, Field, Findings, Part
from app.railway.project import Station

_BYTES_WIDTH = 11
_PROBLEMS_SHOWN = 20


def _flag(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


class _Subject(NamedTuple):
    """The link whose bytes these are."""

    name: str
    backend: str
    options: Mapping[str, Any]
    stations: Sequence[Station] = ()

    def decoder(self, options: Mapping[str, Any]) -> Decoder:
        decoder_type = find_backend(self.backend).decoder_type
        if decoder_type is None:
            raise BadInput(f"The backend {self.backend} cannot explain its bytes.")
        try:
            return decoder_type(options, self.stations)
        except ValidationError as error:
            last = error.errors()[-1]
            cause = last["msg"].removeprefix("Value error, ")
            raise BadInput(f"Option {(*last['loc'], 'set')[0]}: {cause}.") from None


def decode(
    source: Annotated[
        list[str] | None,
        typer.Argument(metavar="[HEX | FILE | -]...", help="Hex, or hex, pcap or candump files."),
    ] = None,
    project: Annotated[Path | None, _flag("DIR", "Take options and names from it.")] = None,
    link: Annotated[str | None, _flag("NAME", "Which of the project's links.")] = None,
    backend: Annotated[str, _flag("NAME", "Without a project; trakt by default.")] = "trakt",
    byte_order: Annotated[str | None, _flag("little|big", "Of numbers.")] = None,
    bit_order: Annotated[str | None, _flag("lsb|msb", "Of inputs in a byte.")] = None,
    crc: Annotated[str | None, _flag("NAME", "A crcmod name, or {poly=…, init=…}.")] = None,
    crc_byte_order: Annotated[str | None, _flag("little|big", "Of the CRC.")] = None,
    option: Annotated[list[str] | None, _flag("KEY=VALUE", "Any other link option.")] = None,
    port: Annotated[list[int] | None, _flag("N", "Only datagrams from or to this port.")] = None,
    summary: Annotated[bool, typer.Option("--summary", help="Only the findings.")] = False,
) -> None:
    """Explain hex or a capture field by field, and find the link options that fit it."""
    subject = _subject(project, link, backend)
    flags = {"byte_order": byte_order, "bit_order": bit_order, "crc": crc}
    given = {**subject.options, **_options(flags | {"crc_byte_order": crc_byte_order}, option)}
    decoder = subject.decoder(given)
    entries = _on_ports(read_entries(source or [], decoder), port)
    if any(entry.on_bus for entry in entries):
        _decode_bus(entries, decoder.bus, subject, summary)
        return
    findings = decoder.survey([entry.packet for entry in entries])
    captured, misread = any(entry.captured for entry in entries), _damage(entries, decoder)
    # Whatever is stated holds, and a project states the defaults too.
    if not project:
        decoder = subject.decoder(tomllib.loads(findings.table) | given)
    for entry in () if summary else entries:
        typer.echo("\n".join(_explained(entry, decoder)))
    if summary or captured or misread:
        typer.echo("\n".join(_found(findings, subject)))
    damage = _damage(entries, decoder) if misread else []
    # Some damage is in the nature of a capture, while hex is given to be read.
    if damage and (not captured or len(damage) == len(entries)):
        raise BadInput(f"{damage[0]}. Datagrams with damage: {len(damage)} of {len(entries)}.")


def _decode_bus(
    entries: Sequence[Entry], bus: Decoder | None, subject: _Subject, summary: bool
) -> None:
    """A bad line costs only itself, and is named at the end."""
    if bus is None:
        raise BadInput(f"The backend {subject.backend} cannot explain a candump log.")
    if other := next((entry for entry in entries if not entry.on_bus), None):
        raise BadInput(f"{other.place}: decode this apart from the candump log.")
    frames = [entry for entry in entries if not entry.problem]
    for entry in () if summary else frames:
        typer.echo("\n".join(_explained(entry, bus)))
    typer.echo("\n".join(bus.survey([entry.packet for entry in frames]).notes))
    if problems := [str(entry.problem) for entry in entries if entry.problem]:
        total = f"Lines that could not be read: {len(problems)} of {len(entries)}."
        raise BadInput("\n".join([*problems[:_PROBLEMS_SHOWN], total]))


def _subject(folder: Path | None, link: str | None, backend: str) -> _Subject:
    if folder is None:
        return _Subject(link or "main", backend, {})
    project = checked(folder)[1].project
    if link is None and len(project.links) == 1:
        (link,) = project.links
    if link is None or link not in project.links:
        raise BadInput(f"{folder}: give --link as one of: {', '.join(project.links)}.")
    settings = project.links[link]
    return _Subject(link, settings.backend, settings.options, project.stations_on(link))


def _options(flags: Mapping[str, str | None], pairs: list[str] | None) -> dict[str, Any]:
    texts = {key: text for key, text in flags.items() if text is not None}
    for pair in pairs or ():
        key, equals, text = pair.partition("=")
        if not equals:
            raise BadInput(f"--option {pair}: write KEY=VALUE, such as address=0x0200.")
        texts[key.strip()] = text.strip()
    return {key: _value(text) for key, text in texts.items()}


def _value(text: str) -> Any:
    """As in project.toml, but a word needs no quotes."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text


def _on_ports(entries: list[Entry], ports: list[int] | None) -> list[Entry]:
    if not ports:
        return entries
    ends = ((entry, (entry.packet.source, entry.packet.destination)) for entry in entries)
    kept = [entry for entry, peers in ends if any(peer and peer.port in ports for peer in peers)]
    if not kept:
        raise BadInput(f"No datagram is from or to port {', '.join(map(str, ports))}.")
    return kept


def _damage(entries: Sequence[Entry], decoder: Decoder) -> list[str]:
    """The first fault of each entry that has one."""
    found = []
    for entry in entries:
        parts = decoder.explain(entry.packet.data, fields=False)
        found += [f"{entry.place}: {part.damage.say()}" for part in parts if part.damage][:1]
    return found


def _explained(entry: Entry, decoder: Decoder) -> Iterator[str]:
    data, at, source, destination, *_ = entry.packet
    time = at and f"{datetime.fromtimestamp(at, UTC):%Y-%m-%d %H:%M:%S.%f} UTC"
    way = source and f"{source} → {destination}"
    last = entry.packet.stream if entry.on_bus else f"{len(data)} bytes"
    yield "  ".join(filter(None, (entry.place, time or "", way or "", last)))
    for part in decoder.explain(data):
        yield f"  {_title(part, decoder)}"
        yield from (_row(field, data) for field in part.fields)
    yield ""


def _title(part: Part, decoder: Decoder) -> str:
    station = f", station {part.station}" if part.station else ""
    return decoder.kinds[part.kind] + station + (f"  ✗ {part.damage.say()}" if part.damage else "")


def _row(field: Field, data: bytes) -> str:
    raw = data[field.offset : field.offset + field.size].hex(" ")
    notes = ", ".join(note if isinstance(note, str) else note.say() for note in field.notes)
    told = f"{field.name.say():<22} {field.value}  {notes}"
    mark = "✗" if field.wrong else " "
    return f"  {mark} {field.offset:04x}  {raw:<{_BYTES_WIDTH}}  {told}".rstrip()


def _found(findings: Findings, subject: _Subject) -> Iterator[str]:
    yield from findings.notes
    if findings.table:
        yield f"\n[links.{tomlkit.key(subject.name).as_string()}]"
        yield f'backend = "{subject.backend}"\n{findings.table}'
