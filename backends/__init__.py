"""Links to the field, each found by the application through an entry point."""
