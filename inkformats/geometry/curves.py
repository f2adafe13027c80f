"""Points along Bézier curves."""

import numpy as np

_STEPS = 8
_ALONG = np.linspace(0, 1, _STEPS + 1)[1:, None]
_CUBIC = np.hstack([(1 - _ALONG) ** 3, 3 * (1 - _ALONG) ** 2 * _ALONG, 3 * (1 - _ALONG) * _ALONG**2, _ALONG**3])


def cubic_points(controls: np.ndarray) -> np.ndarray:
    """From a curve's start, two control points and end: the points after its start. The last is exactly its end."""
    return _CUBIC @ controls
