"""trakt-arm: a web workstation for railway dispatcher centralisation."""
