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


@dataclass(frozen=True)
class DefaultThresholds:
    """Lengths are in letter heights: the median height of the page's letter-like strokes."""

    enclosure_min_height: float = threshold(1.2, "Least shorter side of a box or circle, in letter heights.")
    enclosure_min_width: float = threshold(1.6, "Least longer side, in letter heights.")
    enclosure_min_closure: float = threshold(0.72, "Least share of its outline that is drawn.")
    enclosure_wobble: float = threshold(0.16, "How far ink may stray from the outline, as a share of the shorter side.")
    enclosure_min_on_outline: float = threshold(0.78, "Least share of its ink that keeps to the outline.")
    enclosure_min_share_inside: float = threshold(0.6, "A stroke is inside when this share of it is.")
    enclosure_min_writing: float = threshold(2.1, "Least length of writing inside, in letter heights.")
    enclosure_min_writing_share: float = threshold(
        0.55, "Least share of writing, as against drawing, in and around it."
    )
    enclosure_context: float = threshold(1.3, "How far around it that share is taken, in letter heights.")
    enclosure_min_fill: float = threshold(0.25, "Least share of the longer side that the writing spans.")
    enclosure_clearance: float = threshold(0.15, "Writing counts if this far inside, in letter heights.")
    enclosure_letter_width: float = threshold(3.0, "A smaller shape may be a letter, in letter heights.")
    enclosure_min_density: float = threshold(0.3, "Such a shape needs this much writing for its outline's length.")
    enclosure_max_doodles: float = threshold(0.6, "Greatest share of hatching and stippling inside.")
    group_min_width: float = threshold(2.8, "Least longer side of a shape of several strokes, in letter heights.")
    group_max_strokes: int = threshold(9, "Most strokes in one shape.")
    group_min_closure: float = threshold(0.85, "Least share of such a shape's outline that is drawn.")
    box_corner_gap: float = threshold(0.8, "Widest gap or overshoot where strokes meet, in letter heights.")
    box_letter_length: float = threshold(
        3.0, "A shorter stroke is a side only if it bridges others, in letter heights."
    )
    box_bridge_gap: float = threshold(0.7, "Widest gap at either end of such a stroke, in letter heights.")
    box_max_corner_rounding: float = threshold(0.14, "Rounder corners, as a share of the shorter side, make a circle.")
    underline_min_width: float = threshold(1.8, "Least width of an underline, in letter heights.")
    underline_max_slant_deg: float = threshold(27.0, "Steepest slant, in degrees.")
    underline_max_thickness: float = threshold(0.25, "How far a straight one may bend, in letter heights.")
    underline_max_wave: float = threshold(0.8, "Greatest height of a wavy one, in letter heights.")
    underline_max_gap: float = threshold(1.4, "Widest gap up to the writing, in letter heights.")
    underline_short_gap_share: float = threshold(0.6, "The share of that gap that the shortest lines are allowed.")
    underline_long_gap_share: float = threshold(1.2, "The share of that gap that the longest lines are allowed.")
    underline_min_cover: float = threshold(0.55, "Least share of its width with writing above.")
    underline_min_ink: float = threshold(1.05, "Least length of writing above, for each unit of its width.")
    underline_min_writing_share: float = threshold(0.6, "Least share of writing, as against drawing, around it.")
    underline_min_text_height: float = threshold(0.6, "The writing reaches at least this high, in letter heights.")
    underline_max_cut: float = threshold(0.22, "With more of the writing below it, it is a strike-through or bar.")
    underline_double_gap: float = threshold(0.7, "Widest gap within a double underline, in letter heights.")
    underline_letter_width: float = threshold(
        2.8, "A narrower line written along with a stroke that it touches is kept."
    )
    underline_bar_width: float = threshold(3.5, "A narrower line on a stem may be a letter's bar, in letter heights.")
    underline_bar_gap: float = threshold(0.3, "It is one if the writing above is further off, in letter heights.")
    fraction_max_width: float = threshold(10.0, "Widest fraction bar that is known by place alone, in letter heights.")
    fraction_max_gap: float = threshold(1.0, "Widest gap from a fraction bar to its denominator, in letter heights.")
    fraction_max_offset: float = threshold(0.15, "How far off centre a denominator may be, as a share of the bar.")
    fraction_order_strokes: int = threshold(8, "A fraction's parts are written within this many strokes of its bar.")
    fraction_order_max_offset: float = threshold(0.3, "How far off centre such a denominator may be, as a share.")
    afterthought_strokes: int = threshold(8, "A mark this many strokes after its writing or fewer is prompt.")
    underline_min_row_share: float = threshold(0.6, "Least share of ink in rows around a prompt line.")
    underline_prompt_max_cut: float = threshold(0.13, "With more writing below it, a prompt line crosses it out.")
    underline_end_clearance: float = threshold(1.0, "A prompt line ends this far from any drawing, in letter heights.")
    enclosure_min_lettering: float = threshold(0.45, "Least share of letters in rows inside a prompt box or circle.")
    enclosure_max_opening: float = threshold(0.75, "Widest gap between an open stroke's ends, as a share of its size.")
    rule_min_column_gap: float = threshold(4.0, "A gap this wide in the writing parts two columns, in letter heights.")
    rule_min_width: float = threshold(6.0, "Least width of a table's rule, in letter heights.")
    rule_min_height: float = threshold(3.0, "Least height of a table's upright rule, in letter heights.")


Thresholds = DefaultThresholds | SpecThresholds
PRESETS: dict[str, Thresholds] = {"default": DefaultThresholds(), "spec": SpecThresholds()}
