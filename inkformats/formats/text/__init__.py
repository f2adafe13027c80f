"""Plain text and Markdown: what the ink reads as, and none of the ink."""
