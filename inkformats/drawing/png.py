"""A scene as PNG."""

import io
from functools import cache

from PIL import Image, ImageColor, ImageDraw, ImageFont

from .scene import Scene

# Pillow's own font is Latin only. These cover more, where the system has them.
_WIDE_FONTS = ("NotoSansCJK-Regular.ttc", "wqy-zenhei.ttc", "Arial Unicode.ttf", "msgothic.ttc", "DejaVuSans.ttf")


def to_png(scene: Scene, mode: str = "RGB") -> bytes:
    # Pillow draws hard edges, so the picture is drawn large and shrunk.
    zoom = 4 if scene.width * scene.height < 500_000 else 3 if scene.width <= 2000 else 1 + (scene.width <= 4000)
    image = Image.new(mode, (scene.width * zoom, max(scene.height, 1) * zoom), "white")
    draw = ImageDraw.Draw(image)
    for line in sorted(scene.lines, key=lambda line: line.opacity == 1):
        shade = (round(255 - (255 - part) * line.opacity) for part in ImageColor.getrgb(line.colour))
        colour = "#" + bytes(shade).hex()
        points, radius = line.points * zoom, line.width * zoom / 2
        draw.line(points.ravel().tolist(), colour, max(round(2 * radius), 1))
        for x, y in (points if radius > 1.6 else points[[0, -1]]).tolist():
            draw.ellipse((x - radius, y - radius, x + max(radius - 1, 0), y + max(radius - 1, 0)), colour)
    for x, y, text, colour, size in scene.captions:
        shown = "".join(each if each.isascii() or _has_glyph(each) else f"U+{ord(each):04X}" for each in text)
        draw.text((x * zoom, y * zoom), shown, colour, _font(size * zoom, shown.isascii()), anchor="ls")
    output = io.BytesIO()
    image.reduce(zoom).save(output, "PNG")
    return output.getvalue()


@cache
def _has_glyph(character: str) -> bool:
    font = _font(24, False)
    return bytes(font.getmask(character)) != bytes(font.getmask("\U0010ffff"))


@cache
def _font(size: int, latin: bool) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    for name in () if latin else _WIDE_FONTS:
        try:
            return ImageFont.truetype(name, size)
        except OSError:
            continue
    return ImageFont.load_default(size)
