"""Tells drawing from writing."""

import numpy as np

from .strokes import Strokes

_WINDOW = 4


def is_drawing(strokes: Strokes) -> np.ndarray:
    """Strokes too large or too plain to be writing, and those drawn mostly among such strokes."""
    limits = strokes.limits
    centred = strokes.points - strokes.points.mean(axis=1, keepdims=True)
    along = centred * np.exp(-0.5j * np.angle((centred**2).sum(axis=1, keepdims=True)))
    length, thickness = np.ptp(along.real, axis=1), np.ptp(along.imag, axis=1)
    # A word winds about, so it is much longer than the outline of the space that it takes.
    plain = strokes.lengths < limits.drawing_winding * (length + thickness)
    sure = (thickness > limits.drawing_height) | (plain & (length > limits.drawing_line_length))
    doubtful = plain & (length > 0.6 * limits.drawing_line_length)
    lettered = ~plain & ~sure & (thickness > 0.3)
    votes, weights = (
        sure + 0.5 * (doubtful & ~sure),
        np.where(lettered | sure, 1.0, 0.5) * np.where(lettered, np.clip(length / 2, 1, 3), 1),
    )
    drawn, window = sure.copy(), np.ones(2 * _WINDOW + 1)
    for run in strokes.runs(list(range(len(sure))), limits.drawing_reach):
        if votes[run].any():
            near = [np.convolve(each[run], window)[_WINDOW:-_WINDOW] for each in (votes, weights)]
            drawn[run] |= (
                (near[0] > limits.drawing_share * near[1]) & (near[0] > 1) & ~(lettered[run] & (length[run] > 2.5))
            )
    return drawn
