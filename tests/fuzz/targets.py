"""Every target by its name."""

from tests.fuzz import files, links, stored

TARGETS = links.TARGETS | files.TARGETS | stored.TARGETS
