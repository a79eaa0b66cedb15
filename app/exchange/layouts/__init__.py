"""Track layouts from other programs: a reader gives a plan, and `importing` does the rest."""
