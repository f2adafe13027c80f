"""Matches given texts with the network's frames: how likely each is, and where its characters lie.

A text of n characters has 2n + 1 states: a blank before each character, the character, and a blank at the end.
"""

from collections.abc import Sequence

import numpy as np

from .network import Frames

# The probability of a character that the network did not see at all.
_UNSEEN = 1e-9


def log_likelihoods(frames: Frames, texts: Sequence[str]) -> np.ndarray:
    """The logarithm of each text's probability, summed over every way to place it. It is -inf for one too long."""
    emitted, skips = _states(frames, texts)
    reached = _start(skips)
    for row in emitted:
        stay_or_step = np.logaddexp(reached[:, 2:], reached[:, 1:-1])
        reached[:, 2:] = np.logaddexp(stay_or_step, reached[:, :-2] + skips) + row
    rows, ends = np.arange(len(texts)), np.array([2 * len(text) + 2 for text in texts])
    return np.asarray(np.logaddexp(reached[rows, ends], reached[rows, ends - 1]))


def places(frames: Frames, text: str) -> np.ndarray:
    """Where along the line each character lies, in the likeliest way to place the text."""
    emitted, skips = _states(frames, [text])
    reached, moves = _start(skips)[0], []
    for row in emitted:
        ways = np.stack([reached[2:], reached[1:-1], reached[:-2] + skips[0]])
        moves.append(ways.argmax(axis=0))
        reached[2:] = ways.max(axis=0) + row[0]
    if np.isneginf(reached[-2:]).all():
        return np.linspace(frames.x[0], frames.x[-1], len(text))
    state, found = 2 * len(text) - int(reached[-2] > reached[-1]), np.zeros(len(text))
    for x, move in zip(frames.x[::-1], reversed(moves), strict=True):
        if state % 2:
            found[state // 2] = x
        state -= int(move[state])
    return found


def _states(frames: Frames, texts: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """The log probability of each state, by frame and text; and 0 where a state may follow the last but one."""
    known = {character: column for column, character in enumerate(frames.characters)}
    edge, unseen = len(known), len(known) + 1
    # Before and after the text, a space is as good as a blank.
    table = np.column_stack([frames.probabilities, frames.probabilities[:, :2].sum(axis=1), np.zeros(len(frames))])
    columns = np.zeros((len(texts), 2 * max(map(len, texts)) + 1), dtype=np.intp)
    skips = np.full(columns.shape, -np.inf)
    for row, text in enumerate(texts):
        columns[row, 1 : 2 * len(text) : 2] = [known.get(character, unseen) for character in text]
        columns[row, [0, 2 * len(text)]] = edge
        skips[row, [2 * place + 1 for place in range(1, len(text)) if text[place] != text[place - 1]]] = 0.0
    return np.log(table[:, columns] + _UNSEEN), skips


def _start(skips: np.ndarray) -> np.ndarray:
    """Every text is in its first blank. Two impossible states come before it, so that each state has two before."""
    reached = np.full((len(skips), skips.shape[1] + 2), -np.inf)
    reached[:, 2] = 0.0
    return reached
