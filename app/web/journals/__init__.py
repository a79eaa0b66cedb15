"""The journals as tables for people. The page, the API and the files all draw on one definition."""
