"""Drawings hold no state, so each is made once, beside the event loop, and then kept."""

import asyncio
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from markupsafe import Markup

from app.railway.model import ProjectModel, StationModel
from app.web.drawing import bearable_overview, station_board, station_plan


class StationDrawing(NamedTuple):
    plan: Markup
    """Empty for a station with no track."""
    board: Markup


async def draw_station(model: StationModel, language: str) -> StationDrawing:
    return await asyncio.to_thread(_station, model, language)


async def draw_section(model: ProjectModel, language: str, stations: Iterable[str]) -> Markup:
    return await asyncio.to_thread(_section, model, language, tuple(stations))


@lru_cache(maxsize=128)
def _station(model: StationModel, language: str) -> StationDrawing:
    return StationDrawing(station_plan(model, language), station_board(model, language))


_section = lru_cache(maxsize=32)(bearable_overview)
