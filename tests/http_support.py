"""Plain HTTP calls to a server that a test has started."""

import contextlib
import functools
import http.client
import http.server
import json
import threading
from typing import Any, NamedTuple
from urllib.parse import urlsplit

ASSESS = "AssessmentService/Assess"
JSSC_E = {
    "detail": {"code": "jssc", "category": "E"},
    "loading": {"spectrum": {"range_mpa": [80], "cycles": [1e6]}},
}
"""Half of the 2e6 cycles that define the category."""


class Answer(NamedTuple):
    status: int
    headers: Any
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


def url_of(server):
    line = server.stdout.readline()
    assert line.startswith("console and HTTP/JSON at "), line
    return line.split()[-1]


def connect(url, tls=None):
    place = urlsplit(url).netloc
    if tls is None:
        return http.client.HTTPConnection(place, timeout=120)
    return http.client.HTTPSConnection(place, timeout=120, context=tls)


def send(url, verb, path, body=None, headers=None, tls=None):
    connection = connect(url, tls)
    try:
        connection.request(verb, path, body, headers or {})
        response = connection.getresponse()
        return Answer(response.status, response.headers, response.read())
    finally:
        connection.close()


def call(url, method, request, headers=None, tls=None):
    body = request if isinstance(request, bytes | str) else json.dumps(request)
    headers = {"Content-Type": "application/json"} | (headers or {})
    body = body.encode() if isinstance(body, str) else body
    return send(url, "POST", f"/weldlife.v1.{method}", body, headers, tls)


def answer(url, method, request):
    found = call(url, method, request)
    assert found.status == 200, found.body
    return found.json


@contextlib.contextmanager
def page_server(folder):
    """Serve a folder on loopback, as a page of another origin."""
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()
