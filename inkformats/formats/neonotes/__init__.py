"""Neo Notes: a notebook, zipped or unpacked, with one binary file for each page."""
