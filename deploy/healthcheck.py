"""The image's health check: it passes while the server answers.

A degraded server passes too. It still shows the picture, and restarting it would mend nothing.
"""

import os
import sys
from http.client import HTTPConnection, HTTPException

server = HTTPConnection("127.0.0.1", int(os.environ["TRAKT_PORT"]), timeout=4)
try:
    server.request("GET", "/healthz")
    answer = server.getresponse()
    print(answer.read().decode())
except (OSError, HTTPException) as error:
    sys.exit(f"The server does not answer: {error}")
sys.exit(answer.status != 200)
