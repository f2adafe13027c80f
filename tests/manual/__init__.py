"""What tests/test_manual.py runs the examples of the manual with."""
