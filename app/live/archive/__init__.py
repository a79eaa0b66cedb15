"""Reads the past back through the live logic. Nothing here can send."""
