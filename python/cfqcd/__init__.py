"""Exact tree-level amplitudes, cross sections and events.

>>> import cfqcd
>>> process = cfqcd.Process("u u > u u g g g")
>>> process.evaluate(process.random_points(1000)).shape
(1000,)
"""

from cfqcd._flow import Flow
from cfqcd._native import VERSION, Diagram
from cfqcd._process import Process
from cfqcd._runs import (
    CrossSection,
    Events,
    Histogram,
    Part,
    Subprocess,
    Uncertainty,
    Variation,
    cross_section,
    events,
)

__version__ = VERSION
__all__ = [
    "CrossSection",
    "Diagram",
    "Events",
    "Flow",
    "Histogram",
    "Part",
    "Process",
    "Subprocess",
    "Uncertainty",
    "Variation",
    "cross_section",
    "events",
]
