"""Changes to a draft's files, and what they amount to."""

from collections.abc import Mapping

# A draft: the text of each file, by its path in the project folder.
Files = Mapping[str, str]
