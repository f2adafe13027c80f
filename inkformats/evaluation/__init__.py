"""Scores predicted labels against true ones, and fits the detector's thresholds to them."""

from .run import Evaluation, Tuning, evaluate, tune

__all__ = ["Evaluation", "Tuning", "evaluate", "tune"]
