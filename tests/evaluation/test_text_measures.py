import pytest
from hypothesis import given
from hypothesis import strategies as st

from inkformats.evaluation import edit_distance, word_counts
from inkformats.evaluation.text.measures import comparable


@pytest.mark.parametrize(
    ("first", "second", "distance"),
    [("", "", 0), ("", "abc", 3), ("ab", "ba", 2), ("sunday", "saturday", 3), ("ab" * 500, "ba" * 500, 2)],
    ids=range(5),
)
def test_distances_worked_out_on_paper(first, second, distance):
    assert edit_distance(first, second) == edit_distance(second, first) == distance


@given(st.text("abc", max_size=80), st.text("abcd", max_size=80))
def test_the_distance_is_that_of_the_full_table(first, second):
    row = list(range(len(second) + 1))
    for number, one in enumerate(first, 1):
        above, row = row, [number]
        for column, other in enumerate(second):
            row.append(min(above[column] + (one != other), above[column + 1] + 1, row[-1] + 1))
    assert edit_distance(first, second) == row[-1]


def test_words_are_lower_case_letters_and_digits():
    assert word_counts("Café, cafe\u0301 - U.S. 0,5\nकि ❤\ufe0f") == {"café": 2, "us": 1, "05": 1, "कि": 1}


@pytest.mark.parametrize(
    ("text", "expected"),
    [("( a )  b ( 1 ) , c ", "(a) b (1), c"), ("a .5 - b", "a .5 - b"), ("sad :( today", "sad :( today")],
)
def test_only_lone_punctuation_is_joined_to_its_word(text, expected):
    assert comparable(text) == expected
