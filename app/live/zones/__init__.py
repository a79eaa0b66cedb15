"""A railway shared among servers: each zone's publishes over NATS, and other nodes listen."""
