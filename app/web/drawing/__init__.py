"""Draws stations as SVG and HTML. Everything starts out unknown; static/js/plan gives it state."""

from app.web.drawing.board import station_board
from app.web.drawing.digest import bearable_overview
from app.web.drawing.overview import section_overview
from app.web.drawing.plan import station_plan

__all__ = ["bearable_overview", "section_overview", "station_board", "station_plan"]
