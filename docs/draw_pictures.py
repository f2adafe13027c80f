"""Draws the pictures of the manual from the synthetic samples: python docs/draw_pictures.py [FOLDER]

It needs the extra `dev`, Chromium on PATH, and for the kanji a font such as Noto Sans CJK.
learning-curve.svg shows a measurement, and is not drawn here.
"""

import io
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont
from playwright.sync_api import Page, sync_playwright

DOCS = Path(__file__).resolve().parent
PROGRAM = [sys.executable, "-m", "inkformats"]
WINDOW = {"width": 1024, "height": 700}
# The pictures that are just what these commands write.
COMMANDS = """
    annotate samples/note.json labelled.upx
    render labelled.upx labelled.png --width 700
    layout samples/note.json layout.upx
    render layout.upx layout.png --width 700
    transcribe samples/note.json transcription.upx
    render transcription.upx transcription.png --level word --width 700
    clean samples/untidy.inkml --dry-run --picture cleanup.png
    kanji check samples/east.inkml --expect 東 --picture kanji.png
"""
# The preset alone is right on the whole note, and a report draws only pages with errors.
FAULTY_RULES = "--preset spec --underline-min-width-mm 30 --circle-min-content 0"


def run(command: str) -> None:
    subprocess.run([*PROGRAM, *shlex.split(command)], check=True, stdout=subprocess.DEVNULL)


def save_small(picture: Image.Image, name: str) -> None:
    picture.convert("RGB").quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(name, optimize=True)


def draw_before_and_after() -> None:
    width, gap, heading_height, four_lines_height = 580, 40, 36, 364
    sides = {
        "What the pen exports": "samples/note.json",
        "What inkformats finds in it": "transcription.upx --level word",
    }
    picture = Image.new("RGB", (2 * width + gap, heading_height + four_lines_height), "white")
    pen = ImageDraw.Draw(picture)
    for left, (heading, source) in zip((0, width + gap), sides.items(), strict=True):
        run(f"render {source} side.tmp --to png --width {width} --force")
        with Image.open("side.tmp") as side:
            picture.paste(side, (left, heading_height))
        pen.text((left + 20, 10), heading, fill="#555555", font=ImageFont.load_default(20))
    pen.line([(width + gap // 2, 10), (width + gap // 2, picture.height - 10)], fill="#cccccc")
    save_small(picture, "before-after.png")


@contextmanager
def browser_page() -> Iterator[Page]:
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        sys.exit("error: the screenshots need Chromium on PATH")
    with sync_playwright() as driver, driver.chromium.launch(executable_path=program) as browser:
        yield browser.new_page(viewport=WINDOW)


@contextmanager
def review_address(path: str) -> Iterator[str]:
    command = [*PROGRAM, "review", path, "--name", "you", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()


def photograph(page: Page, name: str) -> None:
    save_small(Image.open(io.BytesIO(page.screenshot())), name)


def press(page: Page, *keys: str) -> None:
    for key in keys:
        page.keyboard.press(key)


def draw_review(page: Page) -> None:
    with review_address("samples/note.json") as address:
        page.goto(address)
        page.get_by_text("Saving writes").wait_for()
        press(page, "ArrowDown", "ArrowDown")
        photograph(page, "review-marks.png")

        press(page, "Escape", "2")
        page.wait_for_selector("#frames path", state="attached")
        press(page, "ArrowDown", *["Enter"] * 6)
        photograph(page, "review-words.png")

        press(page, "Escape", "3")
        page.wait_for_selector("#alternates li")
        press(page, "Enter")
        page.locator("#alternates li", has_text="paper").first.wait_for()
        photograph(page, "review-text.png")


def draw_report(page: Page) -> None:
    """The report's first tables, and beside them the page that it draws further down."""
    width, margin = 560, 12
    run(f"annotate samples/note.json spec.upx {FAULTY_RULES}")
    run("eval samples/note-truth.upx spec.upx --html report.html")
    page.goto(Path("report.html").resolve().as_uri())
    page.set_viewport_size({"width": width, "height": WINDOW["height"]})
    whole = Image.open(io.BytesIO(page.screenshot(full_page=True)))
    tables_end, pages_start = (
        round(page.get_by_role("heading", name=name).bounding_box()["y"]) for name in ("Strict F1", "Worst pages")
    )
    tables = whole.crop((0, 0, width, tables_end))
    pages = whole.crop((0, pages_start - margin, width, whole.height))
    picture = Image.new("RGB", (2 * width, max(tables.height, pages.height)), "white")
    picture.paste(tables)
    picture.paste(pages, (width, 0))
    save_small(picture, "report.png")


def draw_all(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        shutil.copytree(DOCS.parent / "samples", "samples")
        for command in COMMANDS.strip().splitlines():
            run(command)
        draw_before_and_after()
        with browser_page() as page:
            draw_review(page)
            draw_report(page)
        for picture in Path().glob("*.png"):
            shutil.copyfile(picture, folder / picture.name)


if __name__ == "__main__":
    draw_all(Path(sys.argv[1]).resolve() if sys.argv[1:] else DOCS / "pictures")
