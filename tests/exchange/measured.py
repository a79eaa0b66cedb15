"""A project of one station that has measurements."""

from app.exchange.folder import read_folder
from app.resources import DEMO_PROJECT

FILE = "stations/lipki/measurements.toml"
FILES = {name: text for name, text in read_folder(DEMO_PROJECT).items() if "/lipki/" in name}
FILES["project.toml"] = """\
format = 1
name = "x"
timezone = "UTC"
links.main = {backend = "trakt", listen = ["127.0.0.1:47501"], gateways = ["127.0.0.1:47511"]}
stations = [{id = "lipki", name = "Липки", link = "main", address = 0x0330}]
"""
