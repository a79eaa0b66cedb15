"""Servers on PostgreSQL: the lease, the hot standby, and work without the database."""
