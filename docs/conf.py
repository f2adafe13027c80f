"""Sphinx's settings for the site that `make docs` builds."""

import sys
from pathlib import Path

from inkformats import __version__

sys.path.insert(0, str(Path(__file__).parent / "extensions"))

project = "inkformats"
release = __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "command_reference", "heading_anchors", "plain_docstrings"]

myst_heading_anchors = 6
# A block that names no language is plain text, and `--flag` and quotes stay as typed, as on a code host.
highlight_language = "none"
smartquotes = False

autodoc_default_options = {"members": True, "undoc-members": True}
autodoc_member_order = "bysource"
autodoc_inherit_docstrings = False
add_module_names = False
maximum_signature_line_length = 80
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"{project} {release}"
html_static_path = ["theme"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_copyright = False
