"""Trains a model on your own ground truth. docs/training.md is the guide."""

from .comparison import Comparison
from .model import Model
from .training import train

__all__ = ["Comparison", "Model", "train"]
