"""The manual as a site: sphinx-build -W docs build/site"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent / "_build_site"))

project = "kcp-ref"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.viewcode"]
extensions += ["api", "markdown_pages", "notebooks"]
exclude_patterns = ["_build_site"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
default_role = "literal"
napoleon_numpy_docstring = False
napoleon_use_param = False
# Otherwise a dataclass's field is described twice: by "Attributes:", and as a member.
napoleon_use_ivar = True

html_theme = "furo"
html_title = "kcp-ref"
html_show_copyright = False
html_math_renderer = "mathml"
