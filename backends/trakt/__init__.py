"""The redundant UDP link to the gateways of a «Тракт» central post."""

from backends.trakt.link import TraktLink
from backends.trakt.options import TraktOptions

__all__ = ["TraktLink", "TraktOptions"]
