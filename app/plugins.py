"""Finds backends and the simulator through entry points."""

import sys
from contextlib import suppress
from functools import lru_cache
from importlib.metadata import EntryPoints, entry_points
from pathlib import Path
from typing import Any

from app.link import Link, LinkError, Simulator
from app.outlet import Outlet
from app.railway.phrases import phrase


def backend_names() -> list[str]:
    return sorted(_backends().names)


def find_backend(name: str) -> type[Link[Any]]:
    for entry in _backends().select(name=name):
        backend: type[Link[Any]] = entry.load()
        return backend
    installed = ", ".join(backend_names()) or phrase("none")
    raise LinkError(
        phrase(
            "There is no backend named {name}; installed: {installed}.",
            name=repr(name),
            installed=installed,
        )
    )


def find_outlet() -> type[Outlet]:
    for entry in entry_points(group="trakt_arm.outlets", name="trakt"):
        outlet: type[Outlet] = entry.load()
        return outlet
    raise LinkError("The TS stream's backend is not installed.")


def find_simulator() -> type[Simulator]:
    for entry in entry_points(group="trakt_arm.simulators", name="simulator"):
        simulator: type[Simulator] = entry.load()
        return simulator
    raise LinkError("The simulator is not installed.")


def _backends() -> EntryPoints:
    """A look reads every package's metadata, so it holds until one is installed or removed."""
    changed = []
    for folder in sys.path:
        with suppress(OSError):
            changed.append((folder, Path(folder).stat().st_mtime_ns))
    return _backends_in(tuple(changed))


@lru_cache(maxsize=1)
def _backends_in(_folders: tuple[tuple[str, int], ...]) -> EntryPoints:
    return entry_points(group="trakt_arm.backends")
