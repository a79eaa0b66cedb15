"""FastAPI: the pages, the API, the socket and plan drawing."""
