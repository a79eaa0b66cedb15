"""The redundant UDP link to the gateways of a «Тракт» central post."""
