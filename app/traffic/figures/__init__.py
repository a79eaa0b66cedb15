"""The figures of a shift, worked out from train events, the timetable and the journal."""
