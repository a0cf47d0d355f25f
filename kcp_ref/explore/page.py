"""Which text and which picture follow which control.

Text from a file reaches the page only as the text of a tag or in a picture, so it stays text.
"""

from __future__ import annotations

import base64
import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial

from htmltools import Tag
from shiny import App, Inputs, Outputs, Session, reactive, render, req, ui

from kcp_ref.detection import Detection
from kcp_ref.display.grid import printable
from kcp_ref.errors import InputError, KCPError
from kcp_ref.explore import theory
from kcp_ref.explore.layout import DEFAULT_KERNEL, OWN_FILE, layout
from kcp_ref.explore.series import Job, Planner, Start, UnderKernel, scenario
from kcp_ref.plots.style import Figure, save

_REFUSALS = (KCPError, ImportError, OSError)


def application(path: str | None, plan: Planner) -> App:
    """The page, opened on a file if one is given."""
    return App(layout(path is not None), partial(_connect, path, plan))


def _connect(
    path: str | None, plan: Planner, inputs: Inputs, output: Outputs, session: Session
) -> None:
    _connect_series(_connect_data(path, plan, inputs, session), inputs, session)
    _connect_theory(inputs)


def _connect_data(
    path: str | None, plan: Planner, inputs: Inputs, session: Session
) -> Callable[[], Start]:
    @reactive.effect
    @reactive.event(inputs.upload)
    async def start_afresh() -> None:
        ui.update_select("data", selected=OWN_FILE)
        ui.update_select("kernel", selected=DEFAULT_KERNEL)
        await session.send_custom_message("clear_options", {})

    @reactive.calc
    def job() -> Job:
        kernel = "" if inputs.kernel() == DEFAULT_KERNEL else f"--kernel {inputs.kernel()}"
        if kernel and "--kernel" in inputs.options():
            raise InputError("the menu and the options both name a kernel; leave it to one")
        options = f"{kernel} {inputs.options()}"
        if inputs.data() != OWN_FILE:
            return plan(scenario(inputs.data()), options)
        if (file := inputs.upload()[0]["datapath"] if inputs.upload() else path) is None:
            raise InputError("no file is open; choose one with the button on the left")
        return plan(file, options)

    @reactive.effect
    def offer_the_groups() -> None:
        names = []
        with suppress(*_REFUSALS):
            names = [name for name in job().tables if name]
        with reactive.isolate():
            chosen = inputs.group() if inputs.group() in names else None
        ui.update_select("group", choices=names, selected=chosen)

    @reactive.calc
    def start() -> Start:
        return Start.of(job(), inputs.group() if len(job().tables) > 1 else None)

    return start


def _connect_series(start: Callable[[], Start], inputs: Inputs, session: Session) -> None:
    # The sliders' positions are kept here too. Otherwise a new series would be drawn at the last
    # one's setting while the browser was still putting its sliders back.
    doublings = {"bandwidth": reactive.value(0.0), "penalty": reactive.value(0.0)}

    def move(name: str, position: float) -> None:
        with reactive.isolate():
            if doublings[name]() != position:
                doublings[name].set(position)

    @reactive.effect(priority=2)
    def follow_the_sliders() -> None:
        for name in doublings:
            move(name, inputs[name]())

    @reactive.effect(priority=1)
    async def restart_the_sliders() -> None:
        inputs.restart()
        starts: dict[str, object] = dict.fromkeys(doublings)
        with suppress(*_REFUSALS):
            starts = {"bandwidth": start().bandwidth, "penalty": start().penalty}
        for name in doublings:
            move(name, 0.0)
        await session.send_custom_message("restart_sliders", starts)

    @reactive.calc
    def under_kernel() -> UnderKernel:
        return UnderKernel(start(), start().kernel_at(doublings["bandwidth"]()))

    @reactive.calc
    def found() -> Detection:
        return start().moved(under_kernel().kernel, doublings["penalty"]())

    @render.text
    def summary() -> str:
        try:
            return start().in_words(found())
        except _REFUSALS as error:
            return printable(f"This cannot be shown: {error}.")

    @render.ui
    def notes() -> Tag:
        with _blank_if_refused():
            texts = [*start().table.notes, *found().notes]
        return ui.div(*(ui.div(printable(f"Note: {text}")) for text in texts), class_="small")

    @render.ui
    def series() -> Tag:
        with _blank_if_refused():
            return _picture(found().plot(), "The series with its segments")

    @render.ui
    def gram() -> Tag:
        with _blank_if_refused():
            return _picture(under_kernel().draw_gram(), "The Gram matrix")

    @render.ui
    def path_plot() -> Tag:
        with _blank_if_refused():
            made = under_kernel().draw_path(found())
        return _picture(made, "The risk and the penalties of each D")

    @render.ui
    def segments() -> Tag:
        with _blank_if_refused():
            columns = printable(f"Columns: {', '.join(start().table.columns)}")
            return ui.pre(f"{replace(found(), notes=())}\n\n{columns}", style="max-height: 30em")


@contextmanager
def _blank_if_refused() -> Iterator[None]:
    """The summary gives the reason, once."""
    try:
        yield
    except _REFUSALS:
        req(False)


def _connect_theory(inputs: Inputs) -> None:
    @render.text
    def terms_text() -> str:
        return theory.terms_in_words(inputs.cut())

    @render.ui
    def terms() -> Tag:
        made = theory.draw_terms(inputs.cut())
        return _picture(made, "A, 2L, −Q and ψ against the position of the cut")

    @reactive.calc
    def current() -> theory.Window:
        return theory.Window.of(inputs.n(), inputs.jump())

    @render.text
    def window_text() -> str:
        return str(current())

    @render.ui
    def window() -> Tag:
        return _picture(current().draw(), "The theorem's window, and the penalties that work")


def _picture(made: Figure, description: str) -> Tag:
    save(made, picture := io.BytesIO(), dpi=100)
    source = f"data:image/png;base64,{base64.b64encode(picture.getvalue()).decode()}"
    return ui.img(src=source, alt=description, style="max-width: 100%")
