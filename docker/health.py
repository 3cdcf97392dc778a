"""Succeed if the lab answers. Its version is the one thing that it tells with no token."""

import http.client
import os
import sys

# Unlike urllib, this goes through no proxy that Docker may have set.
connection = http.client.HTTPConnection("127.0.0.1", int(os.environ["GBFLAB_PORT"]), timeout=8)
try:
    connection.request("GET", "/api")
    status = connection.getresponse().status
except (OSError, http.client.HTTPException) as error:
    sys.exit(f"the lab does not answer: {error}")
if status != 200:
    sys.exit(f"the lab answers with status {status}")
