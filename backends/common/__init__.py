"""Parts that links share: transports, framing, ordering and policies."""
