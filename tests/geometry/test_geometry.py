import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from support import millimetres

from inkformats.geometry.box_index import BoxIndex
from inkformats.geometry.polylines import resample
from inkformats.geometry.sheet import Sheet

boxes = st.tuples(*[st.integers(-50, 50)] * 2, *[st.integers(0, 40)] * 2).map(
    lambda b: (b[0], b[1], b[0] + b[2], b[1] + b[3])
)


@given(st.lists(boxes, max_size=20), boxes)
def test_the_index_finds_what_a_scan_finds(stored, region):
    left, top, right, bottom = region
    meeting = [n for n, b in enumerate(stored) if b[0] <= right and b[2] >= left and b[1] <= bottom and b[3] >= top]
    assert BoxIndex(np.array(stored, float).reshape(-1, 4), 7).touching(*region).tolist() == meeting


def test_a_sheet_measures_each_stroke_and_skips_empty_ones():
    sheet = Sheet.of(millimetres([(0, 0), (3, 4), (3, 6)], np.empty((0, 2)), [(9, 9)]))
    assert (sheet.indices.tolist(), sheet.lengths.tolist()) == ([0, 2], [7, 0])
    assert sheet.boxes.tolist() == [[0, 0, 3, 6], [9, 9, 9, 9]]


def test_resampling_is_even_along_the_path():
    assert resample(np.array([(0.0, 0), (3, 0), (3, 1)]), 3).tolist() == [[0, 0], [2, 0], [3, 1]]
