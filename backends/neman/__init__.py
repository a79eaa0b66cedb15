"""The modem link to «Неман» line sets. The framing is ours."""

from backends.neman.link import NemanLink
from backends.neman.options import NemanOptions

__all__ = ["NemanLink", "NemanOptions"]
