"""SVG: general drawings, the files of the app Write, and our own pictures."""
