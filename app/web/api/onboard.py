"""What trains say of themselves."""

from dataclasses import asdict

from fastapi import APIRouter

from app.live.frames import Json
from app.monitoring.onboard import Aboard
from app.web.present import Present, Presenter, listing
from app.web.services import System

router = APIRouter(tags=["trains"])

_VALUES = """source train speed latitude longitude height emergency_stop valve_pulled doors lights
    outside_temperature time train_type reporting_car car_count cars"""
_NO_DATA = dict.fromkeys(_VALUES.split())


@router.get("/onboard")
async def onboard(system: System, present: Present) -> Json:
    """An item for each train's feed. While it is not heard, all but `link` is null."""
    now, feeds = system.clock(), system.core.monitor.onboard
    links = (name for name, link in system.links.items() if not link.options.for_stations)
    heard = {link: feeds.aboard(link, now) for link in links}
    return listing(
        {"link": link} | _NO_DATA | (_values(aboard, present) if aboard else {})
        for link, aboard in heard.items()
    )


def _values(aboard: Aboard, present: Presenter) -> Json:
    source, state, cars = aboard
    return {
        "source": source,
        "train": state.number,
        "speed": state.speed,
        **(state.position._asdict() if state.position else {}),
        "emergency_stop": state.emergency_stop,
        "valve_pulled": any(car.valve_pulled for car in cars),
        "doors": {"left": asdict(state.left), "right": asdict(state.right)},
        "lights": state.lights,
        "outside_temperature": state.outside_temperature,
        "time": state.time and present.time(state.time),
        "train_type": state.type,
        "reporting_car": state.reporting_car,
        "car_count": state.car_count,
        "cars": [asdict(car) for car in cars if car.number],
    }
