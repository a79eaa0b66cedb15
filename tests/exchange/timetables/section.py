"""A section of three stations, and a GTFS feed that passes through it."""

import io
import zipfile
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from app.exchange.editing.drafting import with_station
from app.exchange.problems import ProjectError
from app.exchange.timetables.importing import TimetableFile, import_timetable

CALLS = "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
FEED = {
    "agency.txt": "\ufeffagency_name,agency_timezone\nA,Europe/Berlin\n",
    "routes.txt": "route_id,route_type\nrail,106\nbus,3\n",
    "stops.txt": "stop_id,stop_name,parent_station,platform_code\n"
    "10,Берёзовка,,\n11,Платформа 2,10,2\n"
    "lipki,Lipki Hbf,,\n30,ст. Озерки,,\n90,Далеко,,\n91,Даль,,\n",
    "trips.txt": "route_id,service_id,trip_id,trip_short_name\n"
    "rail,all,t1,6001\nbus,all,t2,7\nrail,all,t3,6003\n",
    "calendar.txt": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
    "start_date,end_date\nall,1,1,1,1,1,1,1,20270101,20271231\n",
    "stop_times.txt": f"{CALLS}t1,24:20:00,24:20:00,30,10\nt1,23:40:00,23:40:00,90,1\n"
    "t1,23:58:00,24:00:00,11,2\nt1,,,lipki,3\nt2,7:00:00,7:00:00,10,1\nt3,7:00:00,7:00:00,91,1\n",
}


def project(zone="Europe/Berlin"):
    files = {}
    for key, name in {"ber": "Берёзовка", "lipki": "Липки", "oz": "Озерки"}.items():
        files = with_station(files, key, name) | {f"stations/{key}/ts.csv": "bit,name\n0,2.П\n"}
    return files | {"project.toml": files["project.toml"].replace('"UTC"', f'"{zone}"')}


def zipped(folder="", **changes):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in (FEED | {f"{name}.txt": text for name, text in changes.items()}).items():
            if text is not None:
                archive.writestr(folder + name, text)
    return out.getvalue()


def imported(content, mapped=None, files=None):
    data = content.encode() if isinstance(content, str) else content
    return import_timetable(files or project(), TimetableFile("f", data), mapped or {})


def rows(content, mapped=None, files=None):
    return imported(content, mapped, files).files["timetable.csv"].splitlines()[1:]


def errors(content, mapped=None):
    with pytest.raises(ProjectError) as caught:
        imported(content, mapped)
    return str(caught.value).splitlines()


def moments(made, day, zone="Europe/Berlin"):
    """The times of the one run of that service day, in UTC."""
    (service,) = (each for each in made.timetable.services if day in each.days)
    times = (t for stop in service.run_on(day, ZoneInfo(zone)).stops for t in stop[1:3] if t)
    return [f"{datetime.fromtimestamp(time, UTC):%d %H:%M}" for time in times]
