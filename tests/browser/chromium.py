"""Finds a Chromium for the browser tests. Run as a module, it installs one if there is none."""

import ctypes
import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

# The headless shell comes first: it takes a quarter of the processor time.
NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
THRIFT = (
    "--disable-gpu",
    "--in-process-gpu",
    "--enable-features=NetworkServiceInProcess2",
    "--js-flags=--no-opt --no-maglev --no-sparkplug --single-threaded",
)
"""A test's page lives for seconds, so more processes, threads and compilers only cost."""
_PR_CAPBSET_DROP, _CAP_SYS_NICE = 24, 23


def find(playwright):
    for name in NAMES:
        if path := shutil.which(name):
            return path
    own = playwright.chromium.executable_path
    return own if Path(own).exists() else None


def forbid_priority():
    """Under root it puts its threads far ahead of all others, and would starve the servers."""
    if sys.platform == "linux" and os.geteuid() == 0:
        ctypes.CDLL(None).prctl(_PR_CAPBSET_DROP, _CAP_SYS_NICE, 0, 0, 0)


def installers():
    """Each a list of commands. The system's package comes with the libraries that it needs."""
    if shutil.which("apt-get") and os.geteuid() == 0:
        for package in NAMES[:2]:
            yield [["apt-get", "update", "-qq"], ["apt-get", "install", "-qq", "-y", package]]
    yield [[sys.executable, "-m", "playwright", "install", "chromium"]]


def main():
    with sync_playwright() as playwright:
        for commands in installers():
            if find(playwright):
                break
            for command in commands:
                subprocess.run(command, check=False, stdout=subprocess.DEVNULL, timeout=900)
        print(f"Chromium: {find(playwright) or 'not found; install it and put it on PATH'}")


if __name__ == "__main__":
    main()
