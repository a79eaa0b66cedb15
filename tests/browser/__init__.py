"""A package, so that a worker keeps its Chromium from one of these files to the next."""
