"""Shift figures: gathered from the store, and set out alike for the page, the API and a file."""
