"""Charts, the HTML report and the PDF.

A `plot_` function draws on the axes that it is given, or on a new figure that pyplot knows nothing of.
"""

from hfsp.report.energy import plot_energy
from hfsp.report.figures import save_chart
from hfsp.report.fronts import plot_front
from hfsp.report.gantt import plot_gantt
from hfsp.report.handout import write_pdf
from hfsp.report.overview import plot_overview
from hfsp.report.page import write_html
from hfsp.report.power import plot_power

__all__ = [
    "plot_energy",
    "plot_front",
    "plot_gantt",
    "plot_overview",
    "plot_power",
    "save_chart",
    "write_html",
    "write_pdf",
]
