"""Underlines: a flat stroke just below writing, that neither cuts it, nor divides a fraction, nor rules a table."""

import statistics
from typing import NamedTuple

import numpy as np

from ..decoration_presets import DefaultThresholds
from .found import Decoration
from .shapes import COARSE, Shapes, margin, score, share

# How far above and below a line its writing is looked for.
_REACH = 2.6
_BESIDE = 3.0
_COLUMNS = (np.arange(24) + 0.5) / 24


class _Line(NamedTuple):
    position: int
    left: float
    right: float
    slope: float
    offset: float
    thickness: float

    def heights(self, points: np.ndarray) -> np.ndarray:
        """How far each point lies above the line."""
        return points[..., 0] * self.slope + self.offset - points[..., 1]


class _Around(NamedTuple):
    """The strokes near a line, with their lowest and highest points measured upward from it."""

    positions: np.ndarray
    lefts: np.ndarray
    rights: np.ndarray
    lows: np.ndarray
    highs: np.ndarray
    share_below: np.ndarray
    lengths: np.ndarray


def find(shapes: Shapes, limits: DefaultThresholds, taken: set[int]) -> list[Decoration]:
    """Indices are positions in the sheet."""
    lines = [line for line in _flat_strokes(shapes, limits) if line.position not in taken]
    is_line = np.zeros(len(shapes.sheet), dtype=bool)
    is_line[[line.position for line in lines]] = True
    writing = shapes.writing.copy()
    writing[list(taken)] = False
    found = {}
    for line in lines:
        if decoration := _judge(shapes, line, limits, writing, is_line):
            found[line.position] = decoration
    return _with_companions(shapes, lines, found, taken, limits)


def _flat_strokes(shapes: Shapes, limits: DefaultThresholds) -> list[_Line]:
    sheet = shapes.sheet
    wide = (sheet.widths >= max(limits.underline_min_width, 1e-3)) & (sheet.heights < sheet.widths)
    positions = np.flatnonzero(wide)
    x, y = np.moveaxis(shapes.points[positions], 2, 0)
    across = x - x.mean(axis=1, keepdims=True)
    slopes = (across * y).sum(axis=1) / np.maximum((across**2).sum(axis=1), 1e-12)
    offsets = y.mean(axis=1) - slopes * x.mean(axis=1)
    residuals = y - slopes[:, None] * x - offsets[:, None]
    thickness = np.subtract(*np.quantile(residuals, [0.96, 0.04], axis=1)) if len(positions) else np.empty(0)
    widths, lengths = sheet.widths[positions], sheet.lengths[positions]
    travel = np.abs(np.diff(x, axis=1)).sum(axis=1)
    # Drawn once, or there and back; or a wave, which unlike a cursive word never turns back.
    ruled = (lengths < 1.2 * travel) & (thickness < limits.underline_max_thickness + 0.04 * widths)
    wavy = (travel < 1.03 * widths) & (lengths < 2 * widths) & (thickness < limits.underline_max_wave) & (widths > 2.5)
    wavy &= _is_regular(residuals)
    # Short slanted strokes are common in letters.
    steepest = np.tan(np.radians(min(limits.underline_max_slant_deg, 89))) * np.interp(widths, (2, 5), (0.35, 1))
    flat = (ruled | wavy) & (np.abs(slopes) <= steepest)
    columns = (positions, sheet.boxes[positions, 0], sheet.boxes[positions, 2], slopes, offsets, thickness)
    return [_Line(*row) for row in zip(*(column[flat].tolist() for column in columns), strict=True)]


def _is_regular(residuals: np.ndarray) -> np.ndarray:
    """A wave swings about equally all along; a word has tall letters and small."""
    swings = np.ptp(residuals.reshape(len(residuals), 3, residuals.shape[1] // 3), axis=2)
    return swings.min(axis=1) > 0.55 * swings.max(axis=1)


def _around(shapes: Shapes, line: _Line) -> _Around:
    sheet = shapes.sheet
    _, top, _, bottom = sheet.boxes[line.position]
    near = shapes.index.touching(line.left - _BESIDE, top - _REACH, line.right + _BESIDE, bottom + _REACH)
    near = near[near != line.position]
    heights = line.heights(shapes.points[near])
    boxes = sheet.boxes[near]
    lows, highs = heights.min(axis=1), heights.max(axis=1)
    return _Around(near, boxes[:, 0], boxes[:, 2], lows, highs, share(heights < 0), sheet.lengths[near])


def _judge(
    shapes: Shapes, line: _Line, limits: DefaultThresholds, writing: np.ndarray, is_line: np.ndarray
) -> Decoration | None:
    near = _around(shapes, line)
    width = line.right - line.left
    overlap = np.minimum(near.rights, line.right) - np.maximum(near.lefts, line.left)
    flat = is_line[near.positions] & (near.rights - near.lefts > 0.5 * width)
    letters = writing[near.positions] & ~flat & (overlap > -0.05)
    # A longer line may stand further off: no letter has such a stroke.
    reach = (
        limits.underline_max_gap
        * float(np.interp(width, (1.5, 4, 15), (limits.underline_short_gap_share, 1, limits.underline_long_gap_share)))
        + line.thickness / 2
    )
    above = letters & (near.share_below < 0.5) & (near.lows < reach)
    if not above.any():
        return None
    columns = line.left + width * _COLUMNS
    covered = (near.lefts[above, None] - 0.35 <= columns) & (columns <= near.rights[above, None] + 0.35)
    cover = float(covered.any(axis=0).mean())
    # Each stroke counts by its length over the line. A descender puts little of it below; a struck letter, much.
    weights = near.lengths * np.clip((overlap + 0.1) / (near.rights - near.lefts + 0.1), 0, 1)
    involved = (
        letters
        & (near.lows < reach)
        & (near.highs > -0.1)
        & ((near.share_below < 0.5) | (width < limits.underline_bar_width) | (near.highs > 0.25))
    )
    cut = float((weights * near.share_below)[involved].sum() / max(weights[involved].sum(), 1e-9))
    amount = float(weights[above].sum())
    gap = max(statistics.median(near.lows[above].tolist()), 0.0)
    margins = [
        margin(width, limits.underline_min_width, 1.5),
        margin(cover, limits.underline_min_cover, 0.3),
        margin(-cut, -limits.underline_max_cut, 0.15),
        margin(amount / width, limits.underline_min_ink, 0.8),
        margin(float(near.highs[above].max()), limits.underline_min_text_height, 0.4),
    ]
    below = letters & (near.share_below > 0.9) & (near.highs > -_REACH)
    if min(margins) < 0 or _is_part_of_a_letter(line, near, letters, gap, limits):
        return None
    if _is_fraction(line, near, above, below, gap, limits) or _is_table_rule(shapes, line, near, limits):
        return None
    margins.append(margin(shapes.writing_share([line.position], 2.0, is_line), limits.underline_min_writing_share, 0.3))
    if margins[-1] < 0:
        return None
    shape = "wavy" if line.thickness > limits.underline_max_thickness + 0.04 * width else "straight"
    reason = f"a {shape} stroke with writing over {cover:.0%} of it, {gap:.1f} letter heights above"
    return Decoration(
        "underline", [line.position], score(margins), reason, near.positions[above & (overlap > 0)].tolist()
    )


def _is_part_of_a_letter(
    line: _Line, near: _Around, letters: np.ndarray, gap: float, limits: DefaultThresholds
) -> bool:
    """The bar of a T hangs on a stem below it.

    A very short line written along with a stroke it touches is a bar too.
    """
    if line.right - line.left >= limits.underline_bar_width:
        return False
    touching = letters & (near.lows < 0.1) & (near.highs > -0.2)
    if (
        line.right - line.left < limits.underline_letter_width
        and (np.abs(near.positions[touching] - line.position) <= 3).any()
    ):
        return True
    stems = letters & (near.share_below > 0.5) & (near.highs > -0.3)
    return bool(stems.any()) and gap > limits.underline_bar_gap


def _is_fraction(
    line: _Line, near: _Around, above: np.ndarray, below: np.ndarray, gap: float, limits: DefaultThresholds
) -> bool:
    """Writing about as close below as above, and both ending with the bar, where lines of text would go on."""
    if not below.any() or line.right - line.left > limits.fraction_max_width:
        return False
    clearance = -float(near.highs[below].max())
    if clearance > limits.fraction_max_gap or clearance > 2.5 * max(gap, 0.2):
        return False
    beside = (near.lefts < line.left - 0.5) | (near.rights > line.right + 0.5)
    middles = (near.lows + near.highs) / 2
    goes_on = (
        beside
        & (near.highs - near.lows > 0.4)
        & (
            ((near.lows > gap - 0.35) & (near.lows < gap + 0.35) & (middles > 0.5))
            | ((near.highs < -0.3) & (middles > -1.2 - clearance))
        )
    )
    at_its_level = beside & (np.abs(middles) < 0.3) & (np.maximum(near.lefts - line.right, line.left - near.rights) < 2)
    close = below & (near.highs > -clearance - 0.8)
    centre = (near.lefts[close].min() + near.rights[close].max()) / 2
    centred = abs(centre - (line.left + line.right) / 2) < limits.fraction_max_offset * (line.right - line.left)
    spills = (near.lefts[close] < line.left - 0.5).any() or (near.rights[close] > line.right + 0.5).any()
    return bool(
        centred
        and not spills
        and (not goes_on.any() or (np.count_nonzero(at_its_level) > 1 and np.count_nonzero(goes_on) < 2))
    )


def _is_table_rule(shapes: Shapes, line: _Line, near: _Around, limits: DefaultThresholds) -> bool:
    """A long line that an upright rule crosses or meets, or one in a stack of its like."""
    width = line.right - line.left
    if width < limits.rule_min_width:
        return False
    tall = (
        shapes.straight[near.positions]
        & (near.highs - near.lows > limits.rule_min_height)
        & (near.lows < 0.5)
        & (near.highs > -0.5)
    )
    upright = tall & (near.rights - near.lefts < 0.3 * (near.highs - near.lows))
    crossing = upright & (near.lefts > line.left - 0.7) & (near.rights < line.right + 0.7)
    if (crossing & ((near.lows < -1) & (near.highs > 1))).any() or np.count_nonzero(crossing) > 1:
        return True
    _, top, _, bottom = shapes.sheet.boxes[line.position]
    column = shapes.index.inside(line.left - 0.1 * width, top - 9, line.right + 0.1 * width, bottom + 9)
    alike = column[shapes.straight[column] & (shapes.sheet.widths[column] > 0.88 * width)]
    rows = np.sort(shapes.points[alike, :, 1].mean(axis=1))
    return bool(np.count_nonzero(np.diff(rows) > 1.2) >= 2)


def _with_companions(
    shapes: Shapes, lines: list[_Line], found: dict[int, Decoration], taken: set[int], limits: DefaultThresholds
) -> list[Decoration]:
    """A second line just under an underline belongs to it, though it is further from the writing."""
    by_position = {line.position: line for line in lines}
    joined = set(taken)
    result = []
    for position in sorted(found, key=lambda position: shapes.points[position, :, 1].mean()):
        if position in joined:
            continue
        members = [position]
        joined.add(position)
        for member in members:
            line, box = by_position[member], shapes.sheet.boxes[member]
            for other in shapes.index.touching(
                box[0], box[1] - 0.3, box[2], box[3] + limits.underline_double_gap
            ).tolist():
                if other in by_position and other not in joined and _doubles(shapes, line, by_position[other], limits):
                    members.append(other)
                    joined.add(other)
        first = found[position]
        pieces = _further_pieces(shapes, by_position[position], joined | set(found))
        joined.update(pieces)
        reason = first.reason + (f", drawn {len(members)} times" if len(members) > 1 else "")
        result.append(Decoration("underline", sorted(members + pieces), first.score, reason, first.marked_indices))
    return result


def _further_pieces(shapes: Shapes, line: _Line, taken: set[int]) -> list[int]:
    """Dashes and patches on the same line, drawn straight before or after it."""
    sheet, pieces = shapes.sheet, []
    for step in (-1, 1):
        position, left, right = line.position + step, line.left, line.right
        while 0 <= position < len(sheet) and position not in taken:
            box = sheet.boxes[position]
            on_line = np.abs(line.heights(shapes.points[position, COARSE])).max() < 0.4
            if (
                not on_line
                or sheet.heights[position] > 0.3 + 0.1 * sheet.widths[position]
                or max(box[0] - right, left - box[2]) > 1.5
            ):
                break
            pieces.append(position)
            position, left, right = position + step, min(left, box[0]), max(right, box[2])
    return pieces


def _doubles(shapes: Shapes, line: _Line, other: _Line, limits: DefaultThresholds) -> bool:
    shared = min(line.right, other.right) - max(line.left, other.left)
    drop = -float(np.median(line.heights(shapes.points[other.position, COARSE])))
    return (
        shared > 0.6 * max(line.right - line.left, other.right - other.left)
        and -0.3 < drop < limits.underline_double_gap
    )
