"""Alarms and the checks that raise them. No I/O."""
