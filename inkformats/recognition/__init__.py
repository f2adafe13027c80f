"""Recognisers, and the alternates that they give."""
