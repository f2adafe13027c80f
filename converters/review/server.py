"""Serves the page to this computer's user alone."""

import json
import os
import re
import secrets
import sys
import threading
import zlib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.resources import files
from typing import Any
from urllib.parse import parse_qs, urlsplit

from inkformats import InkError

from .workspace import Workspace

_LARGEST_REQUEST = 16 * 2**20
# A script's address holds the token too, so that the scripts that it imports inherit it.
_SCRIPT = re.compile(r"/scripts/(?P<token>[^/]+)/(?P<name>[a-z-]+\.js)")
# The ports that no service is registered for.
_FREE_PORTS = range(49152, 65536)


def _text(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")


def _page(nonce: str, token: str) -> bytes:
    style = f'<style nonce="{nonce}">{_text("page.css")}</style>'
    script = f'<script type="module" nonce="{nonce}" src="/scripts/{token}/start.js"></script>'
    return _text("page.html").replace("<!-- style -->", style).replace("<!-- script -->", script).encode()


class ReviewServer(ThreadingHTTPServer):
    # On Windows this option would let two servers share a port.
    allow_reuse_address = sys.platform != "win32"
    # A browser asks for all the scripts at once.
    request_queue_size = 64

    def __init__(self, workspace: Workspace, port: int = 0):
        """Port 0 takes a free one: the same as last time if it can, since a browser keeps unsaved work by port."""
        super().__init__(("127.0.0.1", port), _Handler, bind_and_activate=False)
        usual = _FREE_PORTS[zlib.crc32(os.fsencode(workspace.home)) % len(_FREE_PORTS)]
        try:
            if port or not self._binds(usual):
                self.server_address = ("127.0.0.1", port)
                self.server_bind()
            self.server_activate()
        except OSError as error:
            self.socket.close()
            raise InkError(f"cannot listen on port {port}: {error.strerror}; choose another with --port") from None
        self.workspace, self.token, self.lock = workspace, secrets.token_urlsafe(24), threading.Lock()
        self.hosts = [f"{name}:{self.server_port}" for name in ("127.0.0.1", "localhost")]
        self.url = f"http://{self.hosts[0]}/?token={self.token}"

    def _binds(self, port: int) -> bool:
        self.server_address = ("127.0.0.1", port)
        try:
            self.server_bind()
        except OSError:
            return False
        return True

    def server_close(self) -> None:
        # A save that has begun is finished first.
        with self.lock:
            self.workspace.close()
            super().server_close()

    def handle_error(self, request: Any, client_address: Any) -> None:
        """A browser may hang up at any time."""


class _Handler(BaseHTTPRequestHandler):
    server: ReviewServer
    timeout = 30

    def log_message(self, format: str, *arguments: Any) -> None:
        """The address holds the token, so requests are not logged."""

    def do_GET(self) -> None:
        script = _SCRIPT.fullmatch(path := urlsplit(self.path).path)
        if not self._admitted(script["token"] if script else None):
            return
        if path == "/":
            nonce = secrets.token_urlsafe(16)
            self._send(200, _page(nonce, self.server.token), "text/html", nonce)
        elif script and files(__package__).joinpath("scripts", script["name"]).is_file():
            self._send(200, _text(f"scripts/{script['name']}").encode(), "text/javascript")
        else:
            self._answer(404, {"error": "no such page"})

    def do_POST(self) -> None:
        if not self._admitted():
            return
        action = self.server.workspace.actions.get(urlsplit(self.path).path.removeprefix("/api/"))
        length = self.headers.get("Content-Length", "")
        if action is None:
            return self._answer(404, {"error": "no such action"})
        if not (length.isascii() and length.isdigit() and len(length) < 12 and int(length) <= _LARGEST_REQUEST):
            return self._answer(413, {"error": "the request has no length, or is too large"})
        try:
            request = json.loads(self.rfile.read(int(length)))
            with self.server.lock:
                result = action(request)
        except InkError as error:
            return self._answer(409 if error.code == "changed" else 400, {"error": str(error)})
        except OSError as error:
            return self._answer(500, {"error": f"{error.filename}: {error.strerror}"})
        except (ValueError, TypeError, KeyError, IndexError, AttributeError, RecursionError):
            return self._answer(400, {"error": "the request is malformed: a value is absent or of the wrong kind"})
        self._answer(200, result)

    def _admitted(self, token: str | None = None) -> bool:
        host, origin = self.headers.get("Host"), self.headers.get("Origin")
        token = token or self.headers.get("X-Token") or parse_qs(urlsplit(self.path).query).get("token", [""])[0]
        if host not in self.server.hosts:
            refusal = "this server answers only to its loopback address"
        elif origin not in (None, f"http://{host}"):
            refusal = "requests from other sites are refused"
        elif not secrets.compare_digest(token.encode("utf-8", "replace"), self.server.token.encode()):
            refusal = "the token is missing or wrong; open the address that the command printed"
        else:
            return True
        self._answer(403, {"error": refusal})
        return False

    def _answer(self, status: int, value: Any) -> None:
        self._send(status, json.dumps(value, separators=(",", ":")).encode(), "application/json")

    def _send(self, status: int, body: bytes, kind: str, nonce: str | None = None) -> None:
        own = f"'nonce-{nonce}'" if nonce else "'none'"
        self.send_response(status)
        self.send_header("Content-Type", f"{kind}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        self.send_header(
            "Content-Security-Policy",
            f"default-src 'none'; script-src {own}; style-src {own}; connect-src 'self'; img-src data:;"
            " frame-ancestors 'none'",
        )
        self.send_header("Cache-Control", "no-store")
        self.send_header("Referrer-Policy", "same-origin")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.end_headers()
        self.wfile.write(body)
