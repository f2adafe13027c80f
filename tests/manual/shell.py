"""A reader at a terminal, who also saves whatever the review page proposes."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

SHELL = shutil.which("sh")
_REVIEW = re.compile(r"inkformats review\b")
_ADDRESS = re.compile(r"http://(?P<host>127\.0\.0\.1:\d+)/\?token=(?P<token>\S+)")
_MOST_SECONDS = 300


def is_whole(command):
    """False for the first lines of a loop, of a quotation, or of a command that goes on after a backslash."""
    return not command.endswith("\\") and not subprocess.run([SHELL, "-nc", command], capture_output=True).returncode


def _start(command):
    folders = [sysconfig.get_path("scripts"), str(Path(sys.executable).parent), os.environ.get("PATH", os.defpath)]
    # A page shows what a pipe gets, whatever terminal the tests run in.
    left_out = ("COLUMNS", "LINES", "FORCE_COLOR", "INKFORMATS_DEBUG")
    environment = {name: value for name, value in os.environ.items() if name not in left_out}
    return subprocess.Popen(
        # With -e, a failure inside a loop counts too.
        [SHELL, "-ec", command],
        env=environment | {"PATH": os.pathsep.join(folders), "PYTHONUNBUFFERED": "1", "PYTHONUTF8": "1"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )


def run(command):
    """Returns the exit status, and the standard output and error together."""
    if _REVIEW.match(command):
        return _review(command)
    with _start(command) as process:
        try:
            printed = process.communicate(timeout=_MOST_SECONDS)[0]
        finally:
            process.kill()
    return process.returncode, printed


def _review(command):
    """Its output is what it has printed when it begins to wait."""
    printed = ""
    with _start("exec " + _REVIEW.sub(r"\g<0> --no-browser", command, count=1)) as process:
        try:
            for line in process.stdout:
                printed += line
                if address := _ADDRESS.match(line):
                    printed += process.stdout.readline()
                    _save_every_page(**address.groupdict())
                    return 0, printed
            return process.wait(), printed
        except _Refused as refusal:
            return 1, f"{printed}{refusal}\n"
        finally:
            process.terminate()


class _Refused(Exception):
    pass


def _save_every_page(host, token):
    def ask(action, **request):
        with closing(HTTPConnection(host, timeout=_MOST_SECONDS)) as connection:
            connection.request("POST", f"/api/{action}", json.dumps(request), {"X-Token": token})
            answer = json.load(connection.getresponse())
        if "error" in answer:
            raise _Refused(f"the server refused `{action}`: {answer['error']}")
        return answer

    for file in range(len(ask("start")["files"])):
        for page in range(ask("page", file=file, page=0)["pages"]):
            shown = ask("page", file=file, page=page)
            ask("save", file=file, page=page, version=shown["version"], labels=shown["labels"])
