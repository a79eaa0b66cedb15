"""ТУМС: a small station worked from its hub over two slow channels. The framing is ours."""

from backends.tums.link import TumsLink
from backends.tums.options import TumsOptions

__all__ = ["TumsLink", "TumsOptions"]
