"""Lengths are in word heights."""

from dataclasses import dataclass

from ..settings import threshold

DOTS, SELF, INTER, CORRECTION = "circle-dots", "self-overtracing", "overtracing", "correction"
TOUCH_UP, INSERTION, LATE = "touch-up", "insertion", "late-strokes"
PRESETS = {
    "recognition": (DOTS, SELF, INTER, CORRECTION, TOUCH_UP, INSERTION, LATE),
    "legibility": (SELF, INTER, CORRECTION),
}


@dataclass(frozen=True)
class CleanupThresholds:
    dot_size: float = threshold(0.22, "Greatest size of a dot.")
    overtrace_distance: float = threshold(0.07, "Passes this near each other overtrace.")
    overtrace_min_length: float = threshold(0.25, "Least length of ink that self-overtracing removes.")
    overtrace_min_end_length: float = threshold(0.55, "The same at the end of a stroke, where letters often go back.")
    overtrace_mean_distance: float = threshold(
        0.033, "With more space between them on average, passes are a thin letter."
    )
    overtrace_min_shared: float = threshold(0.14, "Least length that two overtracing strokes share.")
    correction_overlap: float = threshold(0.6, "Least share of their widths that a letter and its correction share.")
    correction_min_height: float = threshold(0.25, "Least height of either.")
    touch_distance: float = threshold(0.06, "Strokes this near each other touch.")
    touch_max_length: float = threshold(1.0, "Greatest length of a touch-up.")
    touch_max_speed: float = threshold(0.6, "A touch-up is slow below this share of the word's speed.")
    insertion_margin: float = threshold(
        0.5, "Earlier ink lies this far beyond an inserted stroke, in character widths."
    )
    late_reach: float = threshold(0.3, "How far beside its stem a dot may be.")
    late_max_pause_ms: float = threshold(20000.0, "After a longer pause a dot or bar is left where it is.")
    late_min_speed: float = threshold(0.1, "So is a bar slower than this share of the word's speed.")
