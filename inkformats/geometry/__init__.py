"""Bounds, lengths, resampling and distances, written once for every analysis."""
