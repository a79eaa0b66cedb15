"""Who controls what, and the life of a command. Pure state machines."""
