"""Trains: tracking, the graph, forecasts and automatic route setting. No I/O."""
