"""The thresholds of each decoration preset. They stand apart from the detectors so that `--help` can list them."""

from dataclasses import dataclass

from .settings import threshold


@dataclass(frozen=True)
class SpecThresholds:
    box_max_gap_ms: float = threshold(5000.0, "Longest pause between a box's two strokes.")
    box_min_size_mm: float = threshold(5.0, "Least width and height of a box.")
    box_max_size_mm: float = threshold(50.0, "Greatest width and height of a box.")
    box_horizontal_aspect: float = threshold(5.0, "A stroke is horizontal above this width / height.")
    box_vertical_aspect: float = threshold(0.2, "A stroke is vertical below this width / height.")
    box_min_content: int = threshold(3, "Fewest strokes inside a box.")
    underline_min_points: int = threshold(10, "Fewest points in an underline.")
    underline_min_height_mm: float = threshold(0.01, "A flatter stroke is passed over.")
    underline_min_aspect: float = threshold(50.0, "An underline's width / height is above this.")
    underline_min_straightness: float = threshold(0.9, "An underline's diagonal / length is above this.")
    underline_min_width_mm: float = threshold(15.0, "An underline is wider than this.")
    circle_min_points: int = threshold(30, "Fewest points in a circle.")
    circle_min_size_mm: float = threshold(4.0, "A circle is wider and taller than this.")
    circle_max_endpoint_distance_mm: float = threshold(2.0, "Widest gap between a circle's ends.")
    circle_min_aspect: float = threshold(0.3, "Least width / height of a circle.")
    circle_max_aspect: float = threshold(3.0, "Greatest width / height of a circle.")
    circle_min_content: int = threshold(1, "Fewest strokes inside a circle.")
    containment_margin_mm: float = threshold(0.5, "How far a stroke may stick out and still be inside.")


Thresholds = SpecThresholds
PRESETS: dict[str, Thresholds] = {"default": SpecThresholds(), "spec": SpecThresholds()}
