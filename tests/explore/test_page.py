"""The page of ``kcp-ref explore``, in a real browser: Chromium, where it is on the PATH."""

import http.client
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

import kcp_ref as kcp
from kcp_ref.explore import views
from tests.browser import browsing

pytestmark = pytest.mark.slow

HOSTILE = "<img src=x onerror=alert(1)>$a$"


@contextmanager
def served(*arguments):
    """The address of a server, which must write no warning and no traceback."""
    command = [sys.executable, "-m", "kcp_ref", "explore", "--no-browser", *map(str, arguments)]
    # A pipe that nobody reads would fill up, and stop the server.
    with (
        tempfile.TemporaryFile("w+") as errors,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, text=True) as server,
    ):
        try:
            yield server.stdout.readline().split()[4]
        finally:
            server.terminate()
            server.wait()
            errors.seek(0)
            written = errors.read()
            # Also when the test has failed, since this is likely to be the reason.
            assert not written, f"the server wrote:\n{written}"


@contextmanager
def opened(address):
    """The page, which must show no error in place of a picture or a text."""
    with browsing(address) as page:
        yield page
        assert page.locator(".shiny-output-error:visible").count() == 0


def slide(page, name, value):
    """As dragging it does."""
    script = "([id, to]) => $('#' + id).data('ionRangeSlider').update({from: to})"
    page.evaluate(script, [name, value])


@contextmanager
def redrawing(page, *names):
    images = [page.locator(f"#{name} img") for name in names]
    for image in images:
        expect(image).to_be_visible()
    before = [image.get_attribute("src") for image in images]
    yield
    for image, source in zip(images, before, strict=True):
        expect(image).not_to_have_attribute("src", source)


def test_every_control_moves_what_it_should():
    with served() as address, opened(address) as page:
        summary = page.locator("#summary")
        expect(summary).to_contain_text("D = 3, with the change points: 166, 333.")
        with redrawing(page, "series", "path_plot"):
            slide(page, "penalty", 6)
            expect(summary).to_contain_text("D = 1")
        slide(page, "penalty", 0)
        expect(summary).to_contain_text("D = 3")
        with redrawing(page, "series", "gram", "path_plot"):
            slide(page, "bandwidth", 3)
            expect(summary).to_contain_text("D = 1")
        with redrawing(page, "series", "gram"):
            page.select_option("#data", "Changes of mean")
            expect(summary).to_contain_text("D = 4")
        with redrawing(page, "gram"):
            page.select_option("#kernel", "linear")
            expect(summary).to_contain_text("The linear kernel, penalty")

        page.get_by_role("tab", name="A, L, Q and ψ").click()
        with redrawing(page, "terms"):
            slide(page, "cut", 200)
            expect(page.locator("#terms_text")).to_contain_text("A = 0.00, L = 0.00")

        # Cmin = 74·(2 + log n), and Cmax = Δ²·n/24.
        page.get_by_role("tab", name="Theorem 3.1").click()
        window = page.locator("#window_text")
        expect(window).to_contain_text("Cmin = 608 and Cmax = 53, so the window is closed")
        with redrawing(page, "window"):
            slide(page, "n", 10_000)
            expect(window).to_contain_text("Cmin = 830 and Cmax = 1067, so the window is open")
        with redrawing(page, "window"):
            slide(page, "jump", 1.2)
            expect(window).to_contain_text("Cmax = 600, so the window is closed")


def test_files_good_and_bad(tmp_path):
    good, bad = tmp_path / "good.csv", tmp_path / "bad.csv"
    good.write_text("\n".join([HOSTILE, *(str(i % 3 + 50 * (i >= 40)) for i in range(70))]))
    bad.write_text(f"a,b\n1,2\n3,4\n5,{HOSTILE}\n7,8\n")
    with served(good) as address, opened(address) as page:
        summary = page.locator("#summary")
        expect(summary).to_contain_text(f"change points: 40. Columns: {HOSTILE}.")
        expect(page.locator("#series img")).to_be_visible()
        page.set_input_files("#upload", bad)
        expect(summary).to_contain_text(f"line 4, column 'b': '{HOSTILE}' is not a number")
        expect(page.locator("#series img")).to_have_count(0)
        page.select_option("#data", "No change")
        expect(summary).to_contain_text("D = 1")
        page.set_input_files("#upload", good)
        expect(summary).to_contain_text("change points: 40.")


def test_only_this_computers_own_page_is_served():
    with served() as address:
        host = address.removeprefix("http://")
        assert host.startswith("127.0.0.1:")
        statuses = []
        for headers in ({}, {"Host": "other.test"}, {"Origin": "http://other.test"}):
            connection = http.client.HTTPConnection(host)
            connection.request("GET", "/", headers=headers)
            statuses.append(connection.getresponse().status)
            connection.close()
        assert statuses == [200, 403, 403]
        again = [sys.executable, "-m", "kcp_ref", "explore", "--port", host.partition(":")[2]]
        assert "cannot listen" in subprocess.run(again, capture_output=True, text=True).stderr


@pytest.mark.parametrize("kernel", views.KERNELS)
def test_no_label_of_the_path_is_cut_off(kernel):
    figure = views.Setting.of(views.scenario("Changes of mean"), kernel, 1).draw_path(1)
    figure.draw_without_rendering()
    drawn, (width, height) = figure.get_tightbbox(), figure.get_size_inches()
    assert 0 <= drawn.x0 < drawn.x1 <= width and 0 <= drawn.y0 < drawn.y1 <= height
    # The box above leaves out the length of an axis's label.
    for ax in figure.axes:
        label = ax.xaxis.label.get_window_extent()
        assert 0 <= label.x0 < label.x1 <= figure.bbox.width


def test_a_long_file_is_refused(tmp_path):
    np.save(path := Path(tmp_path, "long.npy"), np.zeros(views.MOST_ROWS + 1))
    with pytest.raises(kcp.errors.LimitError, match="the page's limit"):
        views.from_file(str(path))


@pytest.mark.parametrize("jump", [0.2, 0.8, 1.6])
def test_the_penalties_that_work_are_those_of_the_whole_path(jump):
    up = (1 + jump / 2) / 2
    coins = [kcp.theory.Finite([-1, 1], [p, 1 - p]) for p in (up, 1 - up)]
    x = kcp.theory.Model.asymptotic("linear", coins, [0.5], 200).sample(seed=0)
    expected = kcp.risk_path(x, "linear", 200).penalty_intervals().get(2)
    assert views.Window.of(200, jump).working == (expected and pytest.approx(expected))
