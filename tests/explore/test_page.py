"""The page of ``kcp-ref explore``, in a real browser: Chromium, where it is on the PATH."""

import http.client
import re
import subprocess
import sys
import tempfile
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

import kcp_ref as kcp
from kcp_ref.explore.series import scenario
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


def label(page, name):
    """What a slider shows above its handle."""
    return page.locator(f".shiny-input-container:has(#{name}) .irs-single")


def give_options(page, text):
    page.fill("#options", text)
    page.press("#options", "Enter")


def test_every_control_moves_what_it_should():
    first = kcp.detect(scenario("A change of shape"))
    with served() as address, opened(address) as page:
        summary = page.locator("#summary")
        expect(summary).to_contain_text(
            "D = 3, with the change points: {}, {}.".format(*first.change_points)
        )
        expect(label(page, "bandwidth")).to_have_text(f"{first.kernel.bandwidth:.3g}")
        expect(label(page, "penalty")).to_have_text(f"{first.penalty:.3g}")
        with redrawing(page, "series", "path_plot"):
            slide(page, "penalty", 6)
            expect(summary).to_contain_text(f"penalty {64 * first.penalty:.3g}. D = 1")
            expect(label(page, "penalty")).to_have_text(f"{64 * first.penalty:.3g}")
        page.click("#restart")
        expect(summary).to_contain_text("The answer of kcp-ref detect")
        expect(label(page, "penalty")).to_have_text(f"{first.penalty:.3g}")
        with redrawing(page, "series", "gram", "path_plot"):
            slide(page, "bandwidth", 5)
            expect(summary).to_contain_text(f"bandwidth {32 * first.kernel.bandwidth:.3g}")
            expect(summary).to_contain_text("D = 1")
        with redrawing(page, "series", "gram"):
            page.select_option("#data", "Changes of mean")
            expect(summary).to_contain_text(re.compile("The answer of kcp-ref detect.*D = 4"))
        with redrawing(page, "gram"):
            page.select_option("#kernel", "linear")
            expect(summary).to_contain_text("the linear kernel, penalty")
            expect(label(page, "bandwidth")).to_have_text("none")

        page.get_by_role("tab", name="A, L, Q and ψ").click()
        with redrawing(page, "terms"):
            slide(page, "cut", 200)
            expect(page.locator("#terms_text")).to_contain_text("A = 0.00, L = 0.00")

        # Cmin = 74·(2 + log n), and Cmax = Δ²·n/24.
        page.get_by_role("tab", name="Theorem 3.1").click()
        window = page.locator("#window_text")
        expect(window).to_contain_text("Cmin = 608 and Cmax = 53.33, so the window is closed")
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
        expect(summary).to_contain_text("change points: 40.")
        expect(page.locator("#segments")).to_contain_text(f"Columns: {HOSTILE}")
        expect(page.locator("#series img")).to_be_visible()
        page.set_input_files("#upload", bad)
        expect(summary).to_contain_text(f"line 4, column 'b': '{HOSTILE}' is not a number")
        expect(page.locator("#series img")).to_have_count(0)
        page.select_option("#data", "No change")
        expect(summary).to_contain_text("D = 1")
        page.set_input_files("#upload", good)
        expect(summary).to_contain_text("change points: 40.")


def test_the_advice_of_an_error_or_a_note_can_be_followed(tmp_path):
    rows = [
        f"{name},{day},{day % 3 + 50 * (day >= change)}"
        for name, change in [("north", 20), (HOSTILE, 45)]
        for day in range(70)
    ]
    rows[5] = "north,5,NA"
    (file := tmp_path / "shops.csv").write_text("\n".join(["shop,day,売上", *rows]), "utf-8")
    with served(file) as address, opened(address) as page:
        summary = page.locator("#summary")
        expect(summary).to_contain_text("pass --missing drop")
        expect(page.locator("#group")).to_be_hidden()
        give_options(page, "--missing drop")
        expect(page.locator("#notes")).to_contain_text("Pass --by shop")
        give_options(page, "--missing drop --by shop")
        expect(summary).to_contain_text("change points: 20.")
        page.select_option("#group", HOSTILE)
        expect(summary).to_contain_text("change points: 45.")
        give_options(page, "--missing drop --by shop --segments 1")
        expect(summary).to_contain_text("D = 1")
        expect(page.locator("#group")).to_have_value(HOSTILE)
        give_options(page, "--plot out.png")
        expect(summary).to_contain_text("unrecognized arguments: --plot out.png")
        expect(page.locator("#group")).to_be_hidden()
        give_options(page, "--missing drop --kernel linear")
        page.select_option("#kernel", "laplace")
        expect(summary).to_contain_text("both name a kernel")
        # A new file starts afresh.
        (other := tmp_path / "other.csv").write_text("0\n1\n" * 10 + "50\n51\n" * 10)
        page.set_input_files("#upload", other)
        expect(summary).to_contain_text(re.compile("the gaussian kernel.*change points: 20\\."))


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
