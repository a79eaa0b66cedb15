"""The UDP link to the two gateways of an Ebilock-950 interlocking. The framing is ours."""

from backends.ebilock.link import EbilockLink
from backends.ebilock.options import EbilockOptions

__all__ = ["EbilockLink", "EbilockOptions"]
