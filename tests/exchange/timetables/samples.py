"""Timetables as they come from elsewhere."""

import json

KEPT = [
    ["Расписание на 2027 год"],
    [],
    ["СТАНЦИЯ", "№ поезда", "Отпр.", "Приб.", "Путь", "Дни следования"],
    ["ст. БЕРЕЗОВКА", "6001", "23:50", "—", "II", "по будням"],
    ["Липки", "", "00:04", "23:58", "2", ""],
    [],
    ["Oзepки", "", "", "0:15:30", "", ""],
    ["", "6002"],
    ["oz", "", "7:05"],
    ["Липки", "", "", "7:15"],
]


def simulation(*lines):
    keys = "placeCode", "trackCode", "scheduledArrivalTime", "scheduledDepartureTime"
    place = {"__type__": "Place", "placeCode": "B", "name": "БЕРЕЗОВКА", "x": 0, "y": 0}
    service = {"lines": [dict(zip(keys, line, strict=True)) for line in lines]}
    return json.dumps({"trackItems": {"1": place}, "services": {"S1": service}})
