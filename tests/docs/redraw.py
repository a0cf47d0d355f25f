"""Redraw every picture in docs/figures: python -m tests.docs.redraw

The guide's pictures come from the code on its pages. The experiments' come from the full runs'
numbers, which ``kcp-ref reproduce all --out docs/figures`` measures again.
"""

import contextlib
import tempfile
from pathlib import Path

import matplotlib
from PIL import Image

from kcp_ref.experiments import Result
from tests.docs.pages import PAGES, ROOT, run_page

FIGURES = ROOT / "docs" / "figures"

if __name__ == "__main__":
    matplotlib.use("Agg")
    matplotlib.rcParams.update({"savefig.dpi": 110, "figure.max_open_warning": 0})
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for page in PAGES:
            if ".png" in page.read_text("utf-8"):
                run_page(page)
        for record in FIGURES.glob("*.json"):
            Result.load(record).figure().savefig(f"{record.stem}.png")
        for picture in Path().glob("*.png"):
            # A palette makes the file about a third of the size.
            small = (
                Image.open(picture)
                .convert("RGB")
                .quantize(64, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
            )
            small.save(FIGURES / picture.name, optimize=True)
            print(picture.name)
