import shutil
import threading

import pytest
from support import SAMPLES

from inkformats.analysis.decorations.detection import Detector
from inkformats.converters.review.server import ReviewServer
from inkformats.converters.review.workspace import Workspace


@pytest.fixture
def serve():
    servers = []

    def stop():
        while servers:
            servers[-1].shutdown()
            servers.pop().server_close()

    def start(path, **options):
        servers.append(ReviewServer(Workspace(path, Detector.configured(None, None, None), "tester", {}, **options)))
        threading.Thread(target=servers[-1].serve_forever, args=(0.02,), daemon=True).start()
        return servers[-1]

    start.stop = stop
    yield start
    stop()


@pytest.fixture
def folder(tmp_path):
    shutil.copy(SAMPLES / "note.json", tmp_path / "a.json")
    shutil.copy(SAMPLES / "hello.inkml", tmp_path / "b.inkml")
    return tmp_path


@pytest.fixture
def browser_page():
    playwright = pytest.importorskip("playwright.sync_api")
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("there is no Chromium on PATH")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=["--disable-gpu", "--disable-quic"])
        page = browser.new_page(viewport={"width": 1024, "height": 768}, has_touch=True)
        page.set_default_timeout(15000)
        faults = []
        page.on("pageerror", faults.append)
        page.on("request", lambda request: request.url.startswith("http://127.0.0.1:") or faults.append(request.url))
        yield page
        browser.close()
        assert not faults
