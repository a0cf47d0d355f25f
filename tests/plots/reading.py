"""Reading off a picture what it shows."""

from matplotlib.figure import Figure

NOT_MATHS = "$a_{$"
"""Drawing this raises an error, unless it is kept as literal text."""


def blank_axes():
    return Figure().subplots()


def texts(labels):
    return [label.get_text() for label in labels]


def ticks(axis):
    return dict(zip(axis.get_ticklocs(), texts(axis.get_ticklabels()), strict=True))


def legend(ax):
    return texts(ax.get_legend().get_texts())


def segments(lines):
    """The two ends of each line, as [[x, y], [x, y]]."""
    return [ends.tolist() for ends in lines.get_segments()]


def spans(ax):
    """From where to where each upright band reaches."""
    corners = [
        band.get_patch_transform().transform(band.get_path().vertices) for band in ax.patches
    ]
    return [(xy[:, 0].min(), xy[:, 0].max()) for xy in corners if len(xy)]
