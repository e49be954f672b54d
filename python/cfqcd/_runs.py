"""Cross sections and events from a run card."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cfqcd import _native
from cfqcd._events import EventArrays, read_events
from cfqcd._settings import Path, Settings, warn

Card = Path | Mapping[str, object] | None

# The settings that are not keys of a card.
_MACHINE = ("backend", "device", "threads")


@dataclass(frozen=True)
class Subprocess:
    """Subprocesses that share a matrix element: the first, all of them, and their sum."""

    process: str
    members: list[str]
    sigma_pb: float
    error_pb: float


@dataclass(frozen=True)
class Part:
    """One of the processes that a card lists."""

    process: str
    sigma_pb: float
    error_pb: float


@dataclass(frozen=True)
class Variation:
    """The cross section with these factors of the scales, and this member of a PDF set.

    One at other values of the model's parameters has their `name`, and an error.
    """

    mu_r: float
    mu_f: float
    pdf: str | None
    member: int
    sigma_pb: float
    name: str | None = None
    error_pb: float | None = None


@dataclass(frozen=True)
class Uncertainty:
    """What the variations of one source span: "scale", or the name of a PDF set."""

    source: str
    method: str
    low_pb: float
    central_pb: float
    high_pb: float


@dataclass(frozen=True, eq=False)
class Histogram:
    """The cross section in each bin. The first edge is −∞ and the last is ∞.

    Under variations, `bands` has the low and the high end of each bin for "scale" and "pdf".
    """

    edges: NDArray[np.float64]
    sigma_pb: NDArray[np.float64]
    error_pb: NDArray[np.float64]
    bands: dict[str, NDArray[np.float64]] = field(default_factory=dict)


@dataclass(frozen=True)
class CrossSection:
    """A cross section with its Monte Carlo error.

    `non_finite` counts the points that were left out because their weight was not finite.
    `outside_grid_share` is the share that comes from beyond the grid of the PDF.
    `negative_share` is that of the negative weights among the events of an interference.
    """

    process: str
    sigma_pb: float
    error_pb: float
    points: int
    non_finite: int
    subprocesses: list[Subprocess] = field(repr=False)
    histograms: dict[str, Histogram] = field(repr=False, compare=False)
    outside_grid_share: float = field(default=0.0, kw_only=True)
    negative_share: float = field(default=0.0, kw_only=True, repr=False)
    processes: list[Part] = field(default_factory=list, kw_only=True, repr=False)
    variations: list[Variation] = field(default_factory=list, kw_only=True, repr=False)
    uncertainties: list[Uncertainty] = field(default_factory=list, kw_only=True, repr=False)


@dataclass(frozen=True)
class Events(CrossSection):
    """Events and their cross section. `file` is empty if none was asked for."""

    file: str
    events: int
    weighted: bool
    efficiency: float
    overweight_share: float

    @cached_property
    def arrays(self) -> EventArrays:
        """The events as NumPy arrays. A file is read when they are first asked for."""
        return read_events(self.file)


_LISTS: dict[str, type[Any]] = {
    "subprocesses": Subprocess,
    "processes": Part,
    "variations": Variation,
    "uncertainties": Uncertainty,
}


@dataclass(frozen=True)
class Request:
    """A run as the compiled module reads it."""

    card: Path | None
    overrides: list[tuple[str, object]]
    settings: Settings
    checkpoint: Path | None
    resume: bool
    events: tuple[Path, str | None, bool] | None


def cross_section(
    card: Card = None, *, checkpoint: Path | None = None, resume: bool = False, **keys: object
) -> CrossSection:
    """Integrates a card, given as a path, a mapping or just a process, to its precision.

    The path may also be that of a MadGraph script, of a folder of its cards, or of its events.
    Each key of a card is also a keyword, and so are `backend`, `device` and `threads`:
    `cross_section("g g > t t~", sqrt_s="1 TeV")`. With a `checkpoint` file, an interrupted
    call goes on when it is repeated with `resume=True`.
    """
    return CrossSection(**_run(CrossSection, card, keys, checkpoint, resume, None))


def events(
    card: Card = None,
    *,
    n: int | float | str | None = None,
    out: Path | None = None,
    weighted: bool = False,
    resume: bool = False,
    **keys: object,
) -> Events:
    """Integrates as `cross_section` does, then makes `n` events.

    They are in `arrays` of the result, and in the Les Houches file `out` if that is given.
    For MadGraph's cards, `n` defaults to their `nevents`. A name that ends in `.gz` is compressed.
    The file appears only when it is whole; an interrupted call goes on when it is repeated with
    `resume=True`.
    """
    count = None if n is None else str(n)
    if out is not None:
        return Events(**_run(Events, card, keys, None, resume, (out, count, weighted)))
    if resume:
        raise ValueError("resume needs the file of the interrupted call: give out")
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "events.lhe")
        found = _run(Events, card, keys, None, False, (path, count, weighted))
        sample = Events(**found | {"file": ""})
        vars(sample)["arrays"] = read_events(path)
    return sample


@dataclass(frozen=True)
class Channel:
    """One decay with every particle named, its partial width and its share of the sum."""

    process: str
    width_gev: float
    branching: float


@dataclass(frozen=True)
class Width:
    """The width of a particle or of a decay, and its channels, the widest first."""

    process: str
    width_gev: float
    error_gev: float
    channels: list[Channel]


def width(what: str, **keys: object) -> Width:
    """Computes the decays of a particle into two, as `width("t")`, or any one: `"t > b e+ ve"`.

    The keywords are those of `cross_section`. A decay into more is integrated, by default to 0.1%.
    """
    overrides = [(key, _card_value(value)) for key, value in keys.items() if key not in _MACHINE]
    settings = Settings().updated({key: keys.get(key) for key in _MACHINE})
    found = json.loads(_native.width(what, overrides, settings))
    for message in found["warnings"]:
        warn(message)
    found["channels"] = [Channel(**channel) for channel in found["channels"]]
    return Width(**_pick(Width, found))


def _run(
    result: type[CrossSection],
    card: Card,
    keys: Mapping[str, object],
    checkpoint: Path | None,
    resume: bool,
    events: tuple[Path, str | None, bool] | None,
) -> dict[str, Any]:
    """Runs a card, and gives the fields of the result."""
    if resume and checkpoint is None and events is None:
        raise ValueError("resume needs the checkpoint file of the interrupted call")
    entries = [(key, value) for key, value in keys.items() if key not in _MACHINE]
    if isinstance(card, Mapping):
        entries, card = [*card.items(), *entries], None
    overrides = [(key, _card_value(value)) for key, value in entries]
    settings = Settings().updated({key: keys.get(key) for key in _MACHINE})
    request = Request(card, overrides, settings, checkpoint, resume, events)
    text, histograms = _native.run(request)
    found = json.loads(text)
    for key, kind in _LISTS.items():
        found[key] = [kind(**_pick(kind, entry)) for entry in found.get(key, [])]
    found["histograms"] = {name: _histogram(bins, bands) for name, bins, bands in histograms}
    return _pick(result, found)


@dataclass(frozen=True)
class _Map:
    """A mapping that keeps its order in the compiled module."""

    entries: list[tuple[str, object]]


def _card_value(value: object, depth: int = 0) -> object:
    """A value as text, or as lists and maps of text."""
    if depth > 16:
        raise ValueError("a value of the card nests deeper than the limit of 16")
    if isinstance(value, Mapping):
        return _Map([(str(key), _card_value(inner, depth + 1)) for key, inner in value.items()])
    if isinstance(value, list | tuple):
        return [_card_value(item, depth + 1) for item in value]
    return str(os.fspath(value) if isinstance(value, os.PathLike) else value)


def _histogram(bins: list[list[float]], bands: Mapping[str, list[list[float]]]) -> Histogram:
    low, high, sigma, error = np.array(bins).T
    ends = {name: np.array(band).T for name, band in bands.items()}
    return Histogram(np.append(low, high[-1]), sigma, error, ends)


def _pick(result: type[Any], found: Mapping[str, Any]) -> dict[str, Any]:
    return {entry.name: found[entry.name] for entry in fields(result) if entry.name in found}
