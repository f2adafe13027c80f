"""A program that talks to `inkformats review`."""

import json
import subprocess
import sys
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import parse_qs, urlsplit


class Client:
    def __init__(self, address):
        parts = urlsplit(address)
        self.host, self.token = parts.netloc, parse_qs(parts.query)["token"][0]

    def send(self, method, path, body=None, headers=None):
        connection = HTTPConnection(self.host, timeout=30)
        try:
            connection.request(method, path, body, headers or {})
            response = connection.getresponse()
            return response.status, response.read()
        finally:
            connection.close()

    def ask(self, route, request, status=200):
        given, body = self.send("POST", f"/api/{route}", json.dumps(request), {"X-Token": self.token})
        assert given == status, (route, body)
        return json.loads(body)


@contextmanager
def reviewing(folder, *arguments):
    command = [sys.executable, "-m", "inkformats", "review", "--no-browser", "--name", "reviewer", *arguments]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield Client(server.stdout.readline().strip())
        finally:
            server.terminate()


def every_route(client):
    """The answers to a request of each kind, about the first file."""
    where, drawn = {"file": 0, "page": 0}, [[[0, 0], [0, 9], [0, 20]], [[-10, 10], [0, 10], [10, 10]]]
    scribble = [[24 * (turn % 2) - 12, 2 * turn] for turn in range(11)]
    page = client.ask("page", where)
    saving = where | {"version": page["version"], "labels": [{"kind": "circle", "strokes": [0]}], "thresholds": {}}
    start = client.ask("start", {})
    slider = start["thresholds"][0]
    return {
        "start": start,
        "page": page,
        "preview": client.ask("preview", where | {"thresholds": {slider["name"]: slider["value"]}}),
        "suggest for strokes": client.ask("suggest", {"file": 0, "strokes": [0], "drawn": None}),
        "suggest for a drawing": client.ask("suggest", {"drawn": drawn}),
        "suggest for a scribble": client.ask("suggest", {"drawn": [*drawn, scribble]}),
        "keep strokes": client.ask("keep", {"name": "first", "file": 0, "strokes": [0], "drawn": None}),
        "keep a drawing": client.ask("keep", {"name": "plus", "drawn": drawn}),
        "save": client.ask("save", saving),
        "last page": client.ask("page", {"file": 0, "page": "last"}),
        "save of an old version": client.ask("save", saving, 409),
        "absent page": client.ask("page", {"file": 0, "page": 99}, 400),
        "absent route": client.ask("absent", {}, 404),
    }
