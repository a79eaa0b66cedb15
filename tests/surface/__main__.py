"""Takes additions into the snapshots, and refuses a breaking change."""

import sys

from tests.surface.snapshot import path_of, refresh
from tests.surface.surfaces import SURFACES

found = [each for name, today in SURFACES.items() for each in refresh(path_of(name), today())]
sys.exit("\n".join(["These changes would break scripts:", *found]) if found else 0)
