"""Settings of the manual's site. Build it with: sphinx-build -W docs build/site"""

import sys
from importlib import metadata
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent / "_site"))

project = "wclust"
release = metadata.version("wclust")
copyright = "2026, the wclust developers"

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "mathml",
    "run_tutorials",
]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
smartquotes_action = "D"  # Dashes only: a quoted value must survive being copied into code.

default_role = "py:obj"  # A name in backticks links to its entry, if it has one.
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_param = napoleon_use_rtype = False
napoleon_use_ivar = True  # Otherwise a property that is listed under Attributes gets two entries.
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"wclust {release}"
html_math_renderer = "mathml"
html_copy_source = False
html_static_path = ["_site/style.css"]
html_css_files = ["style.css"]
copybutton_exclude = ".linenos, .gp, .go"


def _drop_blank_lines(app, page, source):
    """Remove the blank line with which doctest needs an example to end."""
    source[0] = source[0].replace("\n\n```\n", "\n```\n")


def _keep_first_line_whole(app, kind, name, value, options, lines):
    """Napoleon would take what precedes a colon for the property's type."""
    if kind == "property" and lines:
        lines[0] = lines[0].replace(": ", " -- ")


def setup(app):
    app.connect("autodoc-process-docstring", _keep_first_line_whole, priority=100)
    app.connect("source-read", _drop_blank_lines, priority=900)
