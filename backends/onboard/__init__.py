"""The feed of a train's control system (МПСУиД), taken at the passenger-information end."""

from backends.onboard.link import OnboardLink
from backends.onboard.options import OnboardOptions

__all__ = ["OnboardLink", "OnboardOptions"]
