"""Times panning and selecting on the review page, in Chromium, on 500 and on 5,000 strokes."""

import shutil
import statistics
import tempfile
import threading
from pathlib import Path

from playwright.sync_api import Page, sync_playwright
from timing import tiled

import inkformats
from inkformats.analysis.decorations.detection import Detector
from inkformats.converters.review.server import ReviewServer
from inkformats.converters.review.workspace import Workspace

NOTE = inkformats.read(Path(__file__).parents[1] / "samples/note.json")
# The milliseconds from each of 40 events to the second frame after it, less the one frame that is only waiting.
TIMED = """async (kind) => {
  const frame = () => new Promise(requestAnimationFrame), times = [];
  for (let n = 0; n < 40; n++) {
    await frame();
    const start = performance.now();
    const key = { pan: n % 8 < 4 ? "ArrowLeft" : "ArrowRight", select: "ArrowDown", accept: "Enter" }[kind];
    document.body.dispatchEvent(new KeyboardEvent("keydown", { key, shiftKey: kind === "pan", bubbles: true }));
    await frame();
    await frame();
    times.push(performance.now() - start - 1000 / 60);
  }
  return times;
}"""


def measured(page: Page, strokes: int) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as folder:
        inkformats.write(tiled(NOTE, -(-strokes // len(NOTE.strokes))), path := Path(folder) / "page.inkml")
        with ReviewServer(Workspace(path, Detector.configured(None, None, None), "tester", {})) as server:
            threading.Thread(target=server.serve_forever, daemon=True).start()
            page.goto(server.url)
            page.get_by_text("Saving writes").wait_for()
            page.keyboard.press("2")
            page.wait_for_selector("#frames path", state="attached")
            times = {kind: statistics.median(page.evaluate(TIMED, kind)) for kind in ("pan", "select", "accept")}
            server.shutdown()
    return times


if __name__ == "__main__":
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        few, many = (measured(browser.new_page(), strokes) for strokes in (500, 5000))
        for kind in few:
            print(f"{kind:8}{many[kind] / few[kind]:6.2f}   ({many[kind]:.0f} ms, {few[kind]:.0f} ms)")
