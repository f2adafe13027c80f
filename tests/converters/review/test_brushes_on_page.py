import io

from PIL import Image

CROSS = """<ink xmlns="http://www.w3.org/2003/InkML"><definitions>
<brush xml:id="pen"><brushProperty name="color" value="#FF0000"/><brushProperty name="width" value="2"/></brush>
<brush xml:id="band"><brushProperty name="color" value="#000000"/><brushProperty name="rasterOp" value="maskPen"/>
<brushProperty name="tip" value="rectangle"/><brushProperty name="width" value="1"/>
<brushProperty name="height" value="10"/></brush></definitions>
<trace brushRef="#pen">10 0, 10 20</trace><trace brushRef="#band">0 10, 20 10</trace></ink>"""


def test_a_black_highlighter_lies_below_red_writing(serve, tmp_path, browser_page):
    (tmp_path / "a.inkml").write_text(CROSS)
    browser_page.goto(serve(tmp_path / "a.inkml").url)
    browser_page.wait_for_selector('path[data-index="0"]', state="attached")
    picture = Image.open(io.BytesIO(browser_page.locator("#canvas").screenshot())).convert("RGB")
    # The 20 units of ink are 80 pixels, in the middle of the canvas.
    x, y = picture.width // 2, picture.height // 2
    assert picture.getpixel((x + 2, y + 8)) == (255, 0, 0)
    assert picture.getpixel((x + 20, y + 15)) == (128, 128, 128)
    assert picture.getpixel((x + 20, y + 25)) == (255, 255, 255)
