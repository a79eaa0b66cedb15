"""A standby and a web node have no desk of their own, and ask the server that keeps it."""
