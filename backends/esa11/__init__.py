"""The RS-232 lines to an ESA-11-BC interlocking. The framing is ours."""

from backends.esa11.link import Esa11Link
from backends.esa11.options import Esa11Options

__all__ = ["Esa11Link", "Esa11Options"]
