"""Changes to a draft's files, and what they amount to."""
