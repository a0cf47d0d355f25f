"""The page's controls, its words, and the places of its pictures."""

from htmltools import Tag
from shiny import ui

from kcp_ref.explore import theory
from kcp_ref.explore.series import DOUBLINGS, SCENARIOS
from kcp_ref.kernels.names import BY_NAME

OWN_FILE = "Your own file"
DEFAULT_KERNEL = "chosen from the data"

# Left to themselves, sliders wait a quarter of a second before they report a move.
_QUICK_SLIDERS = """
Shiny.inputBindings.bindingNames['shiny.sliderInput'].binding.getRatePolicy =
    () => ({policy: 'debounce', delay: 50});
"""

# A slider counts doublings of the value that it starts on, and shows the value itself.
_RESTART_SLIDERS = """
Shiny.addCustomMessageHandler('restart_sliders', starts => {
    for (const [name, start] of Object.entries(starts)) {
        const label = doublings => {
            if (start === null) return 'none';
            const value = Number((start * 2 ** doublings).toPrecision(3));
            return value < 1e-3 || value >= 1e6 ? value.toExponential() : String(value);
        };
        const slider = $('#' + name).data('ionRangeSlider');
        slider.update({from: 0, disable: start === null, prettify: label});
    }
});
"""

# A box that reports only on Enter would not report Shiny's own update of it.
_CLEAR_OPTIONS = """
Shiny.addCustomMessageHandler('clear_options', message => {
    $('#options').val('');
    Shiny.setInputValue('options', '');
});
"""


def layout(has_file: bool) -> Tag:
    """The whole page."""
    tabs = ui.navset_card_underline(
        ui.nav_panel("Find the changes", _series_tab(has_file)),
        ui.nav_panel("A, L, Q and ψ", _terms_tab()),
        ui.nav_panel("Theorem 3.1", _theorem_tab()),
        title=ui.span("kcp-ref", class_="me-4"),
    )
    script = ui.tags.script(_QUICK_SLIDERS, _RESTART_SLIDERS, _CLEAR_OPTIONS)
    return ui.page_fluid(tabs, script, title="kcp-ref")


def _series_tab(has_file: bool) -> Tag:
    data = [*SCENARIOS, OWN_FILE]
    controls = ui.sidebar(
        ui.input_select("data", "Data", data, selected=OWN_FILE if has_file else data[0]),
        ui.input_file("upload", None, button_label="Open a file", placeholder=""),
        ui.input_text(
            "options",
            "Options of kcp-ref detect, then Enter",
            placeholder="such as --missing drop",
            update_on="blur",
        ),
        ui.panel_conditional("input.group", ui.input_select("group", "Group", [])),
        ui.input_select("kernel", "Kernel", [DEFAULT_KERNEL, *BY_NAME]),
        ui.input_slider("bandwidth", "Bandwidth h", -DOUBLINGS, DOUBLINGS, 0, step=0.25),
        ui.input_slider("penalty", "Penalty", -DOUBLINGS, DOUBLINGS, 0, step=0.25),
        ui.input_action_button("restart", "Put the sliders back"),
        width=340,
        gap=10,
    )
    results = [
        ui.output_text("summary"),
        ui.output_ui("notes"),
        ui.output_ui("series"),
        ui.layout_columns(ui.output_ui("gram"), ui.output_ui("path_plot"), col_widths=(5, 7)),
        ui.output_ui("segments"),
    ]
    return ui.div(ui.layout_sidebar(controls, *results, gap=10, border=False))


def _terms_tab() -> Tag:
    return ui.div(
        ui.p(
            "The mean rises by 1 after 200 of 500 points. For one cut, A is the signal that it "
            "misses, L the noise that lines up with that signal, and Q the noise that it fits. "
            "KCP puts the cut where ψ = A + 2L − Q is least. The dot is your cut."
        ),
        ui.input_slider("cut", "Your cut", 1, theory.POINTS - 1, 120, width="100%"),
        ui.output_text("terms_text"),
        ui.output_ui("terms"),
    )


def _theorem_tab() -> Tag:
    return ui.div(
        ui.p(
            "A coin with the sides ±1 is tossed n times, and its mean jumps by Δ halfway. For any "
            "penalty C between Cmin and Cmax, Theorem 3.1 (at y = 1) promises the right number of "
            "segments with probability at least 63%. That window opens only for a large n, though "
            "many penalties work long before."
        ),
        ui.layout_columns(
            ui.input_slider("n", "Tosses n", 100, 12_000, 500, step=100, width="100%"),
            ui.input_slider("jump", "Jump Δ", 0.2, 1.9, 1.6, step=0.1, width="100%"),
        ),
        ui.output_text("window_text"),
        ui.output_ui("window"),
    )
