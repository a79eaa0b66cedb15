"""What request handlers work with."""

from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends
from starlette.requests import HTTPConnection

from app.live.archive.measurements import LastReadings
from app.live.archive.replay import Replay
from app.live.system import LiveSystem
from app.live.trial import Trials
from app.web.setup import Setup
from app.web.throttle import Throttle


@dataclass(frozen=True, slots=True)
class Services:
    system: LiveSystem
    last_readings: LastReadings = field(default_factory=LastReadings)
    trials: Trials = field(default_factory=Trials)
    throttle: Throttle = field(default_factory=Throttle)
    setup: Setup = field(default_factory=Setup)
    hashing: Executor = field(default_factory=lambda: ThreadPoolExecutor(1, "passwords"))
    """One thread, so that a flood of sign-ins takes neither every core nor every worker."""


def services_of(connection: HTTPConnection) -> Services:
    services: Services = connection.app.state.services
    return services


async def _system(connection: HTTPConnection) -> LiveSystem:
    return services_of(connection).system


async def _replay(connection: HTTPConnection) -> Replay:
    return services_of(connection).system.replay


Past = Annotated[Replay, Depends(_replay)]
System = Annotated[LiveSystem, Depends(_system)]
