"""The archive's size on disk, how a seek slows down as it grows, and an export's memory.

python -m tests.benchmarks.archive [--days 30]
"""

import argparse
import random
import statistics
import tempfile
import time
import tracemalloc
from datetime import UTC
from pathlib import Path
from types import SimpleNamespace

from app.exchange.spreadsheets.sheets import csv_chunks, xlsx_chunks
from app.live.archive.history import History
from app.railway.clock import Instant
from app.railway.impulses import Impulses, ImpulseTable
from app.railway.tables import TsRow
from app.storage.archive import ArchiveReader, ArchiveWriter
from app.storage.database import Database, sqlite_url
from app.web.api.history import HEADER, rows_of

STATIONS = [f"station-{number}" for number in range(50)]
IMPULSES = 4000
DAY = 86_400
CHANGES_A_DAY = 20_000_000 // 30
START = 1_800_000_000.0
SEEKS = 400
WRITERS = {"CSV": csv_chunks, "XLSX": xlsx_chunks}


def generate(folder: Path, days: int) -> int:
    """Write single changes at random times and inputs, which compress worst. Gives their number."""
    rng = random.Random(1)
    now = Instant(START, 0.0)
    db = Database.open(sqlite_url(folder))
    writer = ArchiveWriter(db, lambda: now)
    known = (1 << IMPULSES) - 1
    on = {station: rng.getrandbits(IMPULSES) for station in STATIONS}
    for count in range(days * CHANGES_A_DAY):
        now = now.after(rng.expovariate(CHANGES_A_DAY / DAY))
        station = rng.choice(STATIONS)
        on[station] ^= 1 << rng.randrange(IMPULSES)
        writer.record(station, 1, now.wall, Impulses(on[station], known))
        if count % 10_000 == 0:
            writer.flush()
            assert writer.problem is None, writer.problem
    writer.stop()
    db.close()
    return days * CHANGES_A_DAY


def seek_time(reader: ArchiveReader, rng: random.Random) -> float:
    span = reader.span()
    station, at = rng.choice(STATIONS), rng.uniform(span.start + 600, span.end)
    started = time.perf_counter()
    frame = reader.state_at(station, at)
    elapsed = time.perf_counter() - started
    assert frame is not None
    return elapsed


def export_peak(reader: ArchiveReader, form: str) -> int:
    """KiB, at the most, while one station's whole history goes out as the API sends it."""
    names = [f"impulse-{bit}" for bit in range(IMPULSES)]
    table = ImpulseTable([TsRow(bit=bit, name=name) for bit, name in enumerate(names)])
    model = SimpleNamespace(stations={STATIONS[0]: SimpleNamespace(table=table)})
    replay = SimpleNamespace(archive=reader, model=lambda _: model)
    tracemalloc.start()
    history = History(replay, STATIONS[0], *reader.span())
    for _ in WRITERS[form](HEADER, rows_of(history.read(), UTC)):
        pass
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak // 1024


def main(days: int = 3) -> None:
    with tempfile.TemporaryDirectory() as root:
        short, long = Path(root, "short"), Path(root, "long")
        generate(short, 1)
        changes = generate(long, days)
        size = sum(path.stat().st_size for path in long.iterdir())
        databases = [Database.open(sqlite_url(folder)) for folder in (short, long)]
        readers = [ArchiveReader(db) for db in databases]
        rng = random.Random(2)
        # Taken in turns, so that other work on the machine slows both alike.
        times = [[seek_time(reader, rng) for reader in readers] for _ in range(SEEKS)]
        day, whole = (statistics.median(column) * 1000 for column in zip(*times, strict=True))
        peaks = {form: [export_peak(reader, form) for reader in readers] for form in WRITERS}
        for db in databases:
            db.close()
    print(f"Archive: {days} days, {len(STATIONS)} stations, {changes:,} changes")
    print(f"  on disk    {size / changes:.2f} bytes a change (target: at most 8)")
    print(f"  seek       {whole:.2f} ms, {whole / day:.2f} times one day's (target: at most 1.5)")
    for form, (one_day, all_days) in peaks.items():
        print(f"  {form:<10} peak {all_days} KiB, against {one_day} KiB for one day (target: flat)")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Measure the archive's size and seek time.")
    parser.add_argument("--days", type=int, default=3, help="30 gives 20 million changes")
    main(parser.parse_args().days)
