"""XSD and JSON Schema files, written for this project."""
