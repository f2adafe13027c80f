"""PDF: ink annotations."""
