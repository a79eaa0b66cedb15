"""The train graph's threads and bands, in the compact form that its page reads."""
