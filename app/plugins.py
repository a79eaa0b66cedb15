"""Finds backends and the simulator through entry points."""

from importlib.metadata import entry_points
from typing import Any

from app.link import Link, LinkError, Simulator
from app.outlet import Outlet
from app.railway.phrases import phrase


def backend_names() -> list[str]:
    return sorted(entry_points(group="trakt_arm.backends").names)


def find_backend(name: str) -> type[Link[Any]]:
    for entry in entry_points(group="trakt_arm.backends", name=name):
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
