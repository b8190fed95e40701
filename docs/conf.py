"""Sphinx's settings. The source folder is the project's root, so that the READMEs are pages too."""

from gplmp import __version__

project = "gplmp"
release = __version__
root_doc = "docs/index"
include_patterns = ["README.md", "docs/**", "docs", "validation_data", "validation_data/README.md"]

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath"]
smartquotes = False
myst_heading_anchors = 3
autodoc_typehints = "none"
napoleon_google_docstring = False
napoleon_use_param = False
napoleon_use_rtype = False
napoleon_use_ivar = True

html_theme = "furo"
html_title = f"gplmp {release}"
html_show_copyright = False
