"""Exact tree-level amplitudes, cross sections and events.

>>> import cfqcd
>>> process = cfqcd.Process("u u > u u g g g")
>>> process.evaluate(process.random_points(1000)).shape
(1000,)
"""

import site as _site
import sys as _sys

from cfqcd import _native
from cfqcd._check import Check, check
from cfqcd._events import EventArrays, read_events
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

_native.set_prefixes([_sys.prefix, _site.getuserbase(), *map(str, _sys.path), _sys.base_prefix])

__version__ = VERSION
__all__ = [
    "Channel",
    "Check",
    "CrossSection",
    "Diagram",
    "EventArrays",
    "Events",
    "Flow",
    "Histogram",
    "Part",
    "Process",
    "Subprocess",
    "Uncertainty",
    "Variation",
    "Width",
    "check",
    "cross_section",
    "events",
    "read_events",
    "width",
]
