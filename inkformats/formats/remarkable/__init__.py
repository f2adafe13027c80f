"""reMarkable: a page (.rm) of version 3, 5 or 6, or a notebook of them, zipped or unpacked."""
