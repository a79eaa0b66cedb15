"""Writes the demo's project with its equipment at HOST, and publishes it if nothing is published.

Usage: first_project.py HOST DIR, with TRAKT_DATABASE set.
"""

import os
import sys
import time
from contextlib import closing
from pathlib import Path

import tomlkit

from app.exchange.folder import read_folder, write_folder
from app.resources import DEMO_PROJECT
from app.storage.store import Store


def demo_at(host: str) -> dict[str, str]:
    files = read_folder(DEMO_PROJECT)
    settings = tomlkit.parse(files["project.toml"]).unwrap()
    for link in settings["links"].values():
        for key in link.keys() & {"gateways", "units"}:
            link[key] = [f"{host}:{address.rpartition(':')[2]}" for address in link[key]]
    return files | {"project.toml": tomlkit.dumps(settings)}


def main(host: str, folder: str) -> None:
    files = demo_at(host)
    write_folder(files, Path(folder), overwrite=True)
    with closing(Store(os.environ["TRAKT_DATABASE"])) as store:
        # This runs at every `up`, and must not undo what the administrator has published since.
        if store.versions.latest_number() is None:
            store.versions.publish(files, "first_project", time.time())


if __name__ == "__main__":
    main(*sys.argv[1:])
