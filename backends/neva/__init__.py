"""The adapter to «Нева», «Минск» and «Луч» line sets. The bytes on its serial line are ours."""

from backends.neva.link import NevaLink
from backends.neva.options import NevaOptions

__all__ = ["NevaLink", "NevaOptions"]
