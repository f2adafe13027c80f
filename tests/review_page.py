"""A person at the review page, in a browser."""


def stroke(page, index):
    return page.locator(f'path[data-index="{index}"]')


def place_on(page, index, share=0.1):
    """Where on the screen the stroke is, after this share of its length."""
    where = """(p, share) => {
        const q = p.getPointAtLength(share * p.getTotalLength()).matrixTransform(p.getScreenCTM());
        return [q.x, q.y];
    }"""
    return stroke(page, index).first.evaluate(where, share)


def click(page, index):
    page.mouse.click(*place_on(page, index))


def lasso(page, *indices):
    boxes = [stroke(page, index).bounding_box() for index in indices]
    left, right = min(b["x"] for b in boxes), max(b["x"] + b["width"] for b in boxes)
    top, bottom = min(b["y"] for b in boxes), max(b["y"] + b["height"] for b in boxes)
    page.mouse.move(left, top)
    page.mouse.down()
    for corner in ((right, top), (right, bottom), (left, bottom), (left, top)):
        page.mouse.move(*corner, steps=3)
    page.mouse.up()


def selected(page):
    return sorted(map(int, page.locator("path.selected").evaluate_all("all => all.map((p) => p.dataset.index)")))


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def visit(page, server):
    page.goto(server.url)
    page.get_by_text("Saving writes").wait_for()


def enter_mode(page, key):
    press(page, "Escape", key)
    page.wait_for_selector("#frames path", state="attached")


def save(page, key="s"):
    with page.expect_response("**/api/save"):
        press(page, key)
    page.locator("#status", has_text="Saved").wait_for()
