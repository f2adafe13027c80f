"""How an element is painted: its attributes, the style sheets' simple rules, and what it inherits."""

import re
from collections import defaultdict

from ...io.xml_input import Element, local_name
from ...model.colours import parse_colour
from ...model.context import MM_PER_UNIT
from .paths import LARGEST, NUMBER

Style = dict[str, str]
MM_PER_PIXEL = 25.4 / 96
_INHERITED = ("fill", "stroke", "stroke-width", "fill-opacity", "stroke-opacity", "color", "visibility")
_PROPERTIES = {*_INHERITED, "opacity", "display", "transform", "vector-effect"}
_LENGTH = re.compile(rf"\s*((?>{NUMBER}))\s*([a-z%]*)\s*")
_SIMPLE_SELECTOR = re.compile(r"\*|[\w-]*+(?:[.#][\w-]+)?")


def length(text: str | None, whole: float | None = None) -> float | None:
    """In pixels, or None if it is absent or unknown. A percentage is one of `whole`."""
    if not (found := _LENGTH.fullmatch(text or "")) or abs(value := float(found[1])) > LARGEST:
        return None
    if found[2] in MM_PER_UNIT:
        return value * MM_PER_UNIT[found[2]] / MM_PER_PIXEL
    if found[2] == "%":
        return None if whole is None else value * whole / 100
    return value if found[2] in ("", "px") else None


def is_physical(text: str | None) -> bool:
    found = _LENGTH.fullmatch(text or "")
    return found is not None and found[2] in MM_PER_UNIT


def _share(text: str | None) -> float:
    value = length(text, 1.0)
    return 1.0 if value is None else min(max(value, 0.0), 1.0)


def paint(style: Style, part: str) -> tuple[str | None, float] | None:
    """The colour and opacity of the "stroke" or "fill", or None if it is not painted. A gradient has no colour."""
    said = style.get(part, "black" if part == "fill" else "none").lower()
    if said == "currentcolor":
        said = style.get("color", "black")
    if said in ("none", "transparent"):
        return None
    colour, alpha = parse_colour(said) or (None, 1.0)
    opacity = alpha * _share(style.get(f"{part}-opacity")) * _share(style.get("opacity"))
    return (colour, opacity) if opacity else None


def _declared(text: str) -> Style:
    pairs = (each.partition(":") for each in text.replace("!important", "").split(";"))
    return {name: value.strip() for key, _, value in pairs if (name := key.strip().lower()) in _PROPERTIES}


class Styles:
    """`skipped` counts the rules that set paint under a selector other than a name, a class or an id."""

    def __init__(self, root: Element):
        self.skipped = 0
        # For each selector and property: the number of the last rule that sets it, and its value.
        self._rules: dict[str, dict[str, tuple[int, str]]] = defaultdict(dict)
        sheets = "".join(each.text or "" for each in root.iter("{*}style"))
        for order, rule in enumerate(re.sub(r"/\*.*?(?:\*/|\Z)", "", sheets, flags=re.S).split("}")):
            selectors, _, body = rule.rpartition("{")
            declared = {name: (order, value) for name, value in _declared(body).items()}
            for selector in map(str.strip, selectors.split(",")) if declared else ():
                if _SIMPLE_SELECTOR.fullmatch(selector):
                    self._rules[selector] |= declared
                else:
                    self.skipped += 1

    def of(self, element: Element, parent: Style) -> Style:
        own = {name: value.strip() for name, value in element.items() if name in _PROPERTIES}
        if self._rules:
            own |= self._matching(element)
        own |= _declared(element.get("style", ""))
        style = {name: parent[name] for name in _INHERITED if name in parent}
        style |= {name: value for name, value in own.items() if value != "inherit"}
        style["opacity"] = str(_share(parent.get("opacity")) * _share(own.get("opacity")))
        return style

    def _matching(self, element: Element) -> Style:
        name, id = local_name(element), f"#{element.get('id', '')}"
        classes = [f".{each}" for each in element.get("class", "").split()]
        style: Style = {}
        for equally_specific in (["*"], [name], classes, [name + each for each in classes], [id], [name + id]):
            found = (
                (order, key, value)
                for each in equally_specific
                for key, (order, value) in self._rules.get(each, {}).items()
            )
            style |= {key: value for _, key, value in sorted(found)}
        return style
