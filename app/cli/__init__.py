"""The `trakt-arm` command."""
