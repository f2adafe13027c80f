"""How large the ink is on paper, where the file does not say."""

import math

from ..errors import InkError, Notice
from ..model import Ink
from .sheet import Sheet

# The median of Sheet.writing_size over IAMonDo; docs/decorations.md gives the spread.
TYPICAL_WRITING_MM = 3.6
_SMALLEST_UNIT_MM, _LARGEST_UNIT_MM = 1e-12, 1e12


def millimetres_per_xy(ink: Ink, mm_per_unit: float | None = None) -> tuple[float, Notice | None]:
    """The factor that turns `stroke.xy` into millimetres, with a notice if it is an estimate.

    `mm_per_unit` is the size of one stored unit, and overrides what the file declares.
    """
    if mm_per_unit is not None:
        if not (math.isfinite(mm_per_unit) and _SMALLEST_UNIT_MM < mm_per_unit < _LARGEST_UNIT_MM):
            raise InkError(f"the scale must be a positive number of millimetres, not {mm_per_unit}")
        context = next((stroke.context for stroke in ink.strokes if stroke.context.has_scale), None)
        declared = math.hypot(context.to_page[0], context.to_page[3]) if context else 1.0
        return mm_per_unit / (declared or 1.0), None
    if ink.has_scale:
        return 1.0, None
    factor = TYPICAL_WRITING_MM / max(Sheet.of(ink).writing_size, 1e-12)
    message = f"the file gives no scale; estimated {factor:.4g} mm per unit from the handwriting (set --mm-per-unit)"
    return factor, Notice("scale-estimated", message, ink.files[0] if ink.files else None)
