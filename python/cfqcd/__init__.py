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
    Channel,
    CrossSection,
    Events,
    Histogram,
    Part,
    Subprocess,
    Uncertainty,
    Variation,
    Width,
    cross_section,
    events,
    width,
)

__version__ = VERSION
__all__ = [
    "Channel",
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
    "Width",
    "cross_section",
    "events",
    "width",
]
