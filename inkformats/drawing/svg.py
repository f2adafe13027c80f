"""A scene as SVG."""

from html import escape

from .scene import Line, Scene


def to_svg(scene: Scene) -> str:
    size = f'width="{scene.width}" height="{scene.height}"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {scene.width} {scene.height}">',
        f'<rect {size} fill="#ffffff"/>',
        '<g fill="none" stroke-linecap="round" stroke-linejoin="round">',
        *map(_path, scene.lines),
        '</g><g font-family="sans-serif">',
        *(
            f'<text x="{x:.1f}" y="{y:.1f}" fill="{colour}" font-size="{pixels}">{escape(text)}</text>'
            for x, y, text, colour, pixels in scene.captions
        ),
        "</g></svg>\n",
    ]
    return "\n".join(parts)


def _path(line: Line) -> str:
    # A lone point needs a second one, or nothing is drawn.
    numbers = line.points.ravel().tolist() * (2 if len(line.points) == 1 else 1)
    path = ("%.1f %.1f " * (len(numbers) // 2) % tuple(numbers)).rstrip()
    opacity = f' stroke-opacity="{line.opacity:.2f}"' if line.opacity < 1 else ""
    return f'<path d="M{path}" stroke="{line.colour}" stroke-width="{line.width:.2f}"{opacity}/>'
