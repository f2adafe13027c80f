from review_page import click, lasso, stroke

import inkformats
from inkformats.analysis import decorations


def test_a_whole_review(serve, folder, browser_page):
    page = browser_page
    page.goto(serve(folder).url)
    page.wait_for_selector("path.proposed", state="attached")
    assert page.locator("#labels li").count() == 6

    click(page, 17)
    page.keyboard.press("x")
    assert stroke(page, 17).get_attribute("data-kind") is None
    lasso(page, 0, 1)
    page.keyboard.press("b")
    click(page, 2)
    page.keyboard.press("c")
    assert stroke(page, 2).get_attribute("data-kind") == "circle"
    page.keyboard.press("z")
    assert stroke(page, 2).get_attribute("data-kind") is None

    width = stroke(page, 17).bounding_box()["width"]
    page.keyboard.press("+")
    assert stroke(page, 17).bounding_box()["width"] > 1.2 * width

    page.click("#tuning summary")
    page.locator("[name=underline_min_cover]").fill("1.5")
    page.wait_for_selector('path[data-index="92"]:not([data-kind])', state="attached")
    assert "underline_min_cover = 1.5" in page.input_value("#toml")

    page.keyboard.press("s")
    page.get_by_text("Saved a.upx.").wait_for()
    labels = [(each.kind, each.stroke_indices) for each in decorations.labelled(inkformats.read(folder / "a.upx"))]
    assert sorted(labels) == [
        ("box", [0, 1]),
        ("box", [52, 53]),
        ("box", [149, 150]),
        ("circle", [65]),
        ("circle", [123]),
    ]

    page.click("#next")
    page.get_by_text("file 2 of 2").wait_for()
    page.keyboard.press("ArrowLeft")
    page.get_by_text("file 1 of 2, page 1 of 1: reviewed").wait_for()
    assert page.locator("path.proposed").count() == 0


def test_drawing_erasing_and_keeping_a_symbol(serve, folder, browser_page):
    page = browser_page
    page.goto(serve(folder / "a.json", templates=folder / "mine.upx").url)
    page.wait_for_selector("path.proposed", state="attached")

    def draw(*corners):
        page.mouse.move(*corners[0])
        page.mouse.down()
        for corner in corners[1:]:
            page.mouse.move(*corner, steps=4)
        page.mouse.up()

    click(page, 12)
    page.wait_for_selector("#suggestions button:first-child:has-text('2 (')")
    page.keyboard.press("d")
    draw((40, 200), (100, 200))
    draw((70, 170), (70, 230))
    page.wait_for_selector("#suggestions button:first-child:has-text('+ (')")
    page.fill("#name", "<b>cross")
    page.click("#keep")
    page.wait_for_selector("#suggestions button:first-child:has-text('<b>cross')")
    kept = inkformats.read(folder / "mine.upx")
    assert (kept.text, len(kept.strokes)) == ("<b>cross", 2)
    draw(*((105 if n % 2 else 35, 168 + 7 * n) for n in range(10)))
    page.wait_for_selector('#drawn[d=""]', state="attached")
