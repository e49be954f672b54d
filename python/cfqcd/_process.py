"""A process and its squared matrix element."""

from __future__ import annotations

import warnings
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cfqcd import _arrays, _native
from cfqcd._arrays import Color, Helicity
from cfqcd._flow import Flow
from cfqcd._settings import Keywords, Path, Settings

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Process:
    """A process 2 → n, such as `"u u~ > e+ e- g"`, `"uux_ggg"` or `"u d > u d QED=2"`.

    These keywords hold for all methods, and each method can override them:

    - `abelian`: the most Abelian gluons in the amplitude: 0, 1 or `"all"`, the default.
    - `alpha_s`: the strong coupling; by default 0.118.
    - `masses` and `widths`: those of any particles in GeV, such as `{"t": 172.5}`.
    - `parameters`: values that the model names, such as `{"GF": 1.2e-5}`.
    - `param_card`: an SLHA file with inputs of the model.
    - `model`: `"sm"`, the default, `"heft"`, a UFO model, or a folder of model files.
    - `backend`: `"cpu"`, `"interpreter"` or `"cuda"`, and `device`, the number of the GPU.
    - `threads`: by default one a core.
    """

    def __init__(self, process: str, **settings: Unpack[Keywords]) -> None:
        self._settings = Settings().updated(settings)
        self._element = _native.Element(process, self._settings)
        for message in self._element.warnings:
            warnings.warn(message, stacklevel=2)

    @property
    def legs(self) -> tuple[str, ...]:
        """The name of each particle, the two incoming ones first."""
        return tuple(self._element.legs)

    @property
    def masses(self) -> tuple[float, ...]:
        """The mass of each leg in GeV."""
        return tuple(self._element.masses)

    def evaluate(
        self,
        momenta: ArrayLike,
        *,
        helicity: Helicity | None = None,
        color: Color | None = None,
        **settings: Unpack[Keywords],
    ) -> NDArray[np.float64]:
        """The squared matrix element at each point, normalized as MadGraph's SMATRIX.

        `momenta` has the shape (points, legs, 4), with E, px, py, pz in GeV, in any memory layout.
        `helicity` (`"-++0+"`) and `color` (`"1,3,11,13,22"`) select one configuration instead of
        the sum. An unphysical point raises `ValueError`; a singular one gives NaN and a warning.
        The first call compiles the kernel and caches it, if `rustc` is there.
        """
        points = _arrays.points(momenta, len(self.legs))
        signs = None if helicity is None else _arrays.helicity_text(helicity)
        buffer = self._with(settings).evaluate(points.tobytes(), signs, _arrays.color_text(color))
        return _arrays.values(buffer, np.float64, points)

    def random_points(
        self,
        count: int,
        sqrt_s: float | None = None,
        *,
        seed: int = 1,
        **settings: Unpack[Keywords],
    ) -> NDArray[np.float64]:
        """RAMBO points, as `cfqcd eval --random` draws them; by default at 1000 GeV."""
        if count < 0 or seed < 0:
            raise ValueError("the number of points and the seed must not be negative")
        return self._points(self._with(settings).random_points(count, sqrt_s, seed))

    def read_points(self, path: Path) -> NDArray[np.float64]:
        """The points of a table or of a Les Houches file, as `cfqcd eval --points` reads them."""
        points = self._points(self._element.read_points(path))
        if not points.size:
            warnings.warn(f"{path} has no points", RuntimeWarning, stacklevel=2)
        return points

    def flows(self, *, color: Color | None = None, **settings: Unpack[Keywords]) -> list[Flow]:
        """The flow classes, or the flows of one color configuration."""
        chosen = self._settings.updated(settings)
        flows = _native.flows(str(self), chosen, _arrays.color_text(color))
        return [Flow._of(flow, chosen) for flow in flows]

    def diagrams(self, **settings: Unpack[Keywords]) -> list[_native.Diagram]:
        """The Feynman diagrams of all flow classes."""
        return [diagram for flow in self.flows(**settings) for diagram in flow.diagrams()]

    def __str__(self) -> str:
        return self._element.process

    def __repr__(self) -> str:
        return f"Process({str(self)!r})"

    def __reduce__(self) -> tuple[object, ...]:
        return partial(Process, **asdict(self._settings)), (str(self),)

    def _with(self, settings: Keywords) -> _native.Element:
        if not settings:
            return self._element
        return _native.Element(str(self), self._settings.updated(settings))

    def _points(self, buffer: bytearray) -> NDArray[np.float64]:
        return np.frombuffer(buffer, np.float64).reshape(-1, len(self.legs), 4)
