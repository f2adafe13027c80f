"""Builds and checks UPX datasets, and draws synthetic decorations."""
