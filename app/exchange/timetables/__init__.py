"""Timetables as railways keep them: tables, ts2 services and GTFS feeds."""
