"""The RS-422 link to the two sets (КСУ) of an МПЦ-2 interlocking. The framing is ours."""

from backends.mpc2.link import Mpc2Link
from backends.mpc2.options import Mpc2Options

__all__ = ["Mpc2Link", "Mpc2Options"]
