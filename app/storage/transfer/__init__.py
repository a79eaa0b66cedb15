"""A whole installation on its way to another database, or to a backup file and back."""
