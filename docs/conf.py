"""Build the manual with: sphinx-build -W docs build/manual"""

import lovelock

project, release = "lovelock", lovelock.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
napoleon_use_ivar = True
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_member_order = "bysource"
autodoc_typehints = "none"
html_theme = "furo"
html_title = "lovelock"
html_show_copyright = False
