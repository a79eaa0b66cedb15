"""Runs one target under atheris for so much processor time, and goes on past each finding."""

import os
import re
import resource
import signal
import traceback
from collections import Counter, deque
from functools import partial
from random import Random

import atheris

_HANG = 10
"""Seconds of processor time for one input, instrumented."""
_MEMORY = 2 << 30
_LONGEST = 1 << 16
_WORD = re.compile(rb"""[^\s,;:=<>\[\]{}"/]+""")
_ODD = (
    *("", "0", "-1", "1", "0.5", "1e-320", "1e308", "1e999", "nan", "NaN", "inf", "Infinity"),
    *("1919", "65536", "2147483648", "9" * 20, "9" * 400, "9" * 5000, "²", "٣", "0x10", "1_0"),
    *("true", "null", "[]", "{}", '""', "\\u0000", "\\ud800", "&#0;", "\0", "я" * 300, "{x}"),
    *("00010101", "99991231", "0001-01-01", "9999-12-31", "24:00", "[" * 2000, " " * 5000),
)


class Hang(BaseException):
    """Not an `Exception`, so that no parser takes it for its own."""


def _hang(*_):
    raise Hang(f"one input took over {_HANG} s")


def _by_words(taken, data, size, seed):
    """Random bytes seldom leave JSON, XML or TOML well-formed."""
    random = Random(seed)
    # Most of a corpus is refused early, and one more change will not mend it.
    if taken and random.random() < 0.6:
        data = random.choice(taken)[:size]
    words, way = list(_WORD.finditer(data)), random.random()
    if way < 0.25 or not words or data.startswith((b"PK", b"\x1f\x8b")):
        return atheris.Mutate(data, size)
    start, end = random.choice(words).span()
    if way < 0.4:
        start, end = data.rfind(b"\n", 0, start) + 1, data.find(b"\n", end) + 1 or len(data)
        new = data[start:end] * random.choice((0, 0, 2, 30))
    elif way < 0.7:
        alike = [w[0] for w in words if w[0][:1].isdigit() == data[start : start + 1].isdigit()]
        new = random.choice(alike)
    else:
        new = random.choice(_ODD).encode()
        if data[start - 1 : start] == data[end : end + 1] == b'"' and random.random() < 0.3:
            start, end = start - 1, end + 1
    return (data[:start] + new + data[end:])[:size]


def _spent():
    return sum(os.times()[:4])


def search(name, target, seconds, folder):
    """Ends the process, with status 1 if it found anything."""
    corpus = folder / "corpus" / name
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    signal.signal(signal.SIGPROF, _hang)
    counts, found, end = Counter(), set(), _spent() + seconds

    recent = deque(maxlen=200)

    def one(data):
        counts["runs"] += 1
        try:
            signal.setitimer(signal.ITIMER_PROF, _HANG)
            try:
                if target.run(data):
                    counts["taken"] += 1
                    recent.append(data)
            finally:
                signal.setitimer(signal.ITIMER_PROF, 0)
        except (Exception, Hang) as error:
            frames = traceback.extract_tb(error.__traceback__)
            ours = [f for f in frames if re.search(r"/(app|backends|tests)/", f.filename)][-1]
            if (kind := (type(error), ours.filename, ours.lineno)) not in found:
                found.add(kind)
                (kept := folder / f"{name}-{len(found)}").write_bytes(data)
                print(f"{kept}: {ours.filename}:{ours.lineno}: {error!r:.200}", flush=True)
        if _spent() > end:
            runs, taken = counts["runs"], counts["taken"]
            print(f"{name}: {runs} inputs, {taken} taken, {len(found)} findings", flush=True)
            os._exit(bool(found))

    with (folder / f"{name}.log").open("w") as log:
        os.dup2(log.fileno(), 2)
    flags = [f"-max_len={_LONGEST}", f"-artifact_prefix={folder}/{name}-", "-timeout=600"]
    mutator = {"custom_mutator": partial(_by_words, recent)} if target.text else {}
    atheris.Setup([name, *flags, str(corpus)], one, **mutator)
    atheris.Fuzz()
