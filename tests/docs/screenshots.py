"""Screenshots of the interactive page, and times: python -m tests.docs.screenshots FOLDER"""

import sys
import time
from pathlib import Path

from PIL import Image

from tests.explore.test_page import opened, redrawing, served, slide

MOVES = {
    "Find the changes": [
        ("penalty", 0.5, "path_plot"),
        ("bandwidth", 0.5, "gram path_plot"),
    ],
    "A, L, Q and ψ": [("cut", 260, "terms")],
    "Theorem 3.1": [("jump", 1.8, "window"), ("n", 10_000, "window")],
}

if __name__ == "__main__":
    with served() as address, opened(address) as page:
        page.set_viewport_size({"width": 1150, "height": 740})
        for number, (tab, moves) in enumerate(MOVES.items()):
            page.get_by_role("tab", name=tab).click()
            for name, value, pictures in moves:
                image = f"#{pictures.split()[-1]} img"
                with redrawing(page, *pictures.split()):
                    before, started = page.locator(image).get_attribute("src"), time.perf_counter()
                    slide(page, name, value)
                    script = "([image, old]) => document.querySelector(image).src != old"
                    page.wait_for_function(script, arg=[image, before])
                    print(f"{name}: {time.perf_counter() - started:.2f} s")
            page.wait_for_timeout(500)
            page.screenshot(path=(path := Path(sys.argv[1], f"explore{number or ''}.png")))
            Image.open(path).convert("RGB").quantize(
                64, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE
            ).save(path, optimize=True)
