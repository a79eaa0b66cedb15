"""What outlives the process. Calls block, so the event loop runs them in threads."""
