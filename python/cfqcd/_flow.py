"""One color flow and its partial amplitude."""

from __future__ import annotations

from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cfqcd import _arrays, _native
from cfqcd._arrays import Helicity
from cfqcd._settings import Keywords, Settings

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Flow:
    """A CFQCD process, such as `"u1 d5 > u5 d4 g43 g32 g21"`. A notebook shows its picture.

    It takes the keywords of `Process`.
    """

    def __init__(self, name: str, **settings: Unpack[Keywords]) -> None:
        self._settings = Settings().updated(settings)
        self._flow = _native.Flow(name, self._settings)

    @classmethod
    def _of(cls, flow: _native.Flow, settings: Settings) -> Flow:
        """A flow that needs no reading."""
        made = cls.__new__(cls)
        made._flow, made._settings = flow, settings
        return made

    def amplitude(
        self, momenta: ArrayLike, helicity: Helicity, **settings: Unpack[Keywords]
    ) -> NDArray[np.complex128]:
        """The partial amplitude at each point, as `cfqcd amplitude` gives it."""
        points = _arrays.points(momenta, self._flow.legs)
        chosen, signs = self._settings.updated(settings), _arrays.helicity_text(helicity)
        buffer = _native.amplitudes(str(self), chosen, points.tobytes(), signs)
        return _arrays.values(buffer, np.complex128, points)

    def diagrams(self, **settings: Unpack[Keywords]) -> list[_native.Diagram]:
        """Its Feynman diagrams."""
        return self._flow.diagrams(self._settings.updated(settings))

    def svg(self) -> str:
        """Its picture in double-line notation, as an SVG document."""
        return self._flow.svg()

    def _repr_svg_(self) -> str:
        return self.svg()

    def __str__(self) -> str:
        return self._flow.name

    def __repr__(self) -> str:
        return f"Flow({str(self)!r})"

    def __reduce__(self) -> tuple[object, ...]:
        return partial(Flow, **asdict(self._settings)), (str(self),)
