"""The train graph. Its page brings only the axis of stations; the threads come through the API."""

from fastapi import APIRouter
from starlette.responses import Response

from app.live.frames import Json
from app.railway.model import StationModel
from app.traffic.axis import Row, bands_of
from app.traffic.notes import CAUSES
from app.web.drawing.order import in_natural_order
from app.web.i18n import translator
from app.web.pages.navigation import GRAPH
from app.web.pages.screen import OnScreen

router = APIRouter()


@router.get("/graph")
async def graph(screen: OnScreen) -> Response:
    model, _ = screen.system.model, translator(screen.language)
    bands = bands_of(model.project, screen.stations)
    settings = {
        "project": model.project.name,
        "now": screen.system.clock().wall,
        "bands": [[_row(row, model.stations[row.station]) for row in band] for band in bands],
        "causes": {cause: _(words) for cause, words in CAUSES.items()},
    }
    return screen.render(GRAPH, "graph/graph.html", settings=settings, needs_stations=True)


def _row(row: Row, model: StationModel) -> Json:
    tracks = in_natural_order(item for item in model.objects.values() if item.variety == "track")
    station = model.station
    return row._asdict() | {
        "name": station.name,
        "km": station.km,
        "tracks": [t.name for t in tracks],
    }
