"""Plots, with matplotlib: the extra ``plot``. Each function returns the figure.

Those that take ``axes`` draw on them, or else on a new figure.
"""

try:
    import matplotlib  # noqa: F401
except ImportError as error:
    raise ImportError("plots need matplotlib: pip install matplotlib") from error

from ._data import curves_with_data, stacked
from ._distributions import Source, against_q, against_x, band, ratio
from ._results import results

__all__ = ["Source", "against_q", "against_x", "band", "curves_with_data", "ratio", "results", "stacked"]
