"""The manual as a site: sphinx-build -W docs build/site"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent / "_build_site"))

project = "kcp-ref"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.viewcode"]
extensions += ["sphinx_copybutton"]
extensions += ["api", "cross_links", "markdown_pages", "notebooks", "source_pages"]
exclude_patterns = ["_build_site"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_typehints = "none"  # _build_site/annotations.py gives them as the source has them.
add_module_names = False
python_maximum_signature_line_length = 88
toc_object_entries_show_parents = "hide"
default_role = "py:obj"
napoleon_numpy_docstring = False
napoleon_use_param = False

# The button copies what is typed, without the prompts and the output.
copybutton_exclude = ".gp, .go"

html_theme = "furo"
html_static_path = ["_build_site/site.css"]
html_css_files = ["site.css"]
html_title = "kcp-ref"
html_show_copyright = False
html_math_renderer = "mathml"
