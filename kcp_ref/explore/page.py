"""The layout of the page, and which picture follows which control.

Text from a file reaches the page only through `render.text` and the pictures, so it stays text.
"""

from __future__ import annotations

import base64
from functools import partial

from htmltools import Tag
from shiny import App, Inputs, Outputs, Session, reactive, render, req, ui

from kcp_ref.detection import Detection
from kcp_ref.display.grid import printable
from kcp_ref.errors import KCPError
from kcp_ref.explore import views
from kcp_ref.plots.style import Figure, as_png

_OWN_FILE = "Your own file"

# Left to themselves, sliders wait a quarter of a second before they report a move.
_QUICK_SLIDERS = ui.tags.script(
    "Shiny.inputBindings.bindingNames['shiny.sliderInput'].binding.getRatePolicy ="
    " () => ({policy: 'debounce', delay: 50});"
)


def application(path: str | None) -> App:
    """The page, opened on a file if one is given."""
    return App(_layout(path is not None), partial(_connect, path))


def _layout(has_file: bool) -> Tag:
    data = [*views.SCENARIOS, _OWN_FILE]
    detecting = ui.layout_sidebar(
        ui.sidebar(
            ui.input_select("data", "Data", data, selected=_OWN_FILE if has_file else data[0]),
            ui.input_file("upload", None, button_label="Open a file"),
            ui.input_select("kernel", "Kernel", views.KERNELS),
            ui.input_slider(
                "bandwidth", "Bandwidth: log₂ of h over the median", -6, 3, -2, step=0.5
            ),
            ui.input_slider("penalty", "Penalty: log₂ of it over the default", -6, 6, 0, step=0.25),
            width=300,
        ),
        ui.output_text("summary"),
        ui.output_ui("series"),
        ui.layout_columns(ui.output_ui("gram"), ui.output_ui("path_plot"), col_widths=(5, 7)),
    )
    terms = ui.div(
        ui.p("The mean rises by 1 after 200 of 500 points. KCP puts its one cut where ψ is least."),
        ui.input_slider("cut", "Your cut", 1, views.POINTS - 1, 120, width="100%"),
        ui.output_text("terms_text"),
        ui.output_ui("terms"),
    )
    theorem = ui.div(
        ui.p("Coins of ±1, whose mean jumps by Δ halfway. Theorem 3.1 needs Cmin < C < Cmax."),
        ui.layout_columns(
            ui.input_slider("n", "n", 100, 12_000, 500, step=100, width="100%"),
            ui.input_slider("jump", "Δ", 0.2, 1.9, 1.6, step=0.1, width="100%"),
        ),
        ui.output_text("window_text"),
        ui.output_ui("window"),
    )
    tabs = ui.navset_card_underline(
        ui.nav_panel("Find the changes", detecting),
        ui.nav_panel("A, L, Q and ψ", terms),
        ui.nav_panel("Theorem 3.1", theorem),
        title="kcp-ref",
    )
    return ui.page_fluid(tabs, _QUICK_SLIDERS, title="kcp-ref")


def _connect(path: str | None, inputs: Inputs, output: Outputs, session: Session) -> None:
    _connect_detection(path, inputs)
    _connect_theory(inputs)


def _connect_detection(path: str | None, inputs: Inputs) -> None:
    @reactive.effect
    @reactive.event(inputs.upload)
    def choose_the_upload() -> None:
        ui.update_select("data", selected=_OWN_FILE)

    @reactive.calc
    def setting_or_message() -> views.Setting | str:
        try:
            if inputs.data() != _OWN_FILE:
                table = views.scenario(inputs.data())
            elif (source := inputs.upload()[0]["datapath"] if inputs.upload() else path) is None:
                return "Open a file, with the button on the left."
            else:
                table = views.from_file(source)
            return views.Setting.of(table, inputs.kernel(), 2.0 ** inputs.bandwidth())
        except (KCPError, ImportError) as error:
            return f"This cannot be shown: {error}."

    def setting() -> views.Setting:
        """With a message in its place, the pictures are left blank."""
        value = setting_or_message()
        req(not isinstance(value, str))
        assert isinstance(value, views.Setting)
        return value

    @reactive.calc
    def found() -> Detection:
        return setting().found(2.0 ** inputs.penalty())

    @render.text
    def summary() -> str:
        if isinstance(value := setting_or_message(), str):
            return printable(value)
        columns = f"Columns: {', '.join(value.table.columns[:10])}."
        return printable(" ".join([views.in_words(found()), columns, *value.table.notes]))

    @render.ui
    def series() -> Tag:
        return _picture(setting().draw_series(found()), "The series with its segments")

    @render.ui
    def gram() -> Tag:
        return _picture(setting().draw_gram(), "The Gram matrix")

    @render.ui
    def path_plot() -> Tag:
        return _picture(
            setting().draw_path(2.0 ** inputs.penalty()), "The risk and the penalties of each D"
        )


def _connect_theory(inputs: Inputs) -> None:
    @render.text
    def terms_text() -> str:
        return views.terms_in_words(inputs.cut())

    @render.ui
    def terms() -> Tag:
        return _picture(
            views.draw_terms(inputs.cut()), "A, 2L, −Q and ψ against the position of the cut"
        )

    @reactive.calc
    def current() -> views.Window:
        return views.Window.of(inputs.n(), inputs.jump())

    @render.text
    def window_text() -> str:
        return str(current())

    @render.ui
    def window() -> Tag:
        return _picture(
            current().draw(), "The theorem's window, and the penalties that really work"
        )


def _picture(made: Figure, description: str) -> Tag:
    source = f"data:image/png;base64,{base64.b64encode(as_png(made)).decode()}"
    return ui.img(src=source, alt=description, style="max-width: 100%")
