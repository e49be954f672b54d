"""Arguments on their way to the compiled module, and values on their way back."""

import warnings
from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Helicity = str | Sequence[int]
Color = str | Sequence[int]
Value = TypeVar("Value", np.float64, np.complex128)


def points(momenta: ArrayLike, legs: int) -> NDArray[np.float64]:
    """The momenta as doubles, once their shape is known to fit."""
    if np.iscomplexobj(momenta):
        raise TypeError("momenta must be real")
    if np.ma.is_masked(momenta):
        raise ValueError("some momenta are masked: leave their points out")
    array = np.asarray(momenta, dtype=np.float64)
    if array.shape[-2:] != (legs, 4):
        raise ValueError(
            f"momenta must have the shape (points, {legs}, 4), with E, px, py, pz of each leg, "
            f"not {array.shape}"
        )
    return array


def values(buffer: bytearray, dtype: type[Value], points: NDArray[np.float64]) -> NDArray[Value]:
    """One value for each of the points, with a warning for those that are singular."""
    array = np.frombuffer(buffer, dtype)
    singular = np.flatnonzero(np.isnan(array))
    if singular.size:
        message = f"{singular.size} singular points give NaN, first momenta[{singular[0]}]"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return array.reshape(points.shape[:-2])


def helicity_text(helicity: Helicity) -> str:
    """`"-++-"` for that string or for `[-1, 1, 1, -1]`."""
    if isinstance(helicity, str):
        return helicity
    return "".join({1: "+", -1: "-"}.get(sign, str(sign)) for sign in helicity)


def color_text(color: Color | None) -> str | None:
    """`"1,3,11,13"` for that string or for `[1, 3, 11, 13]`."""
    if color is None or isinstance(color, str):
        return color
    return ",".join(map(str, color))
