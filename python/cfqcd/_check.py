"""Tests of a model, for its author."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from cfqcd import _native
from cfqcd._settings import Keywords, Settings

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Check:
    """One test. It has no `deviation` if it does not apply; `remark` says why, or why it failed."""

    name: str
    deviation: float | None
    passed: bool
    remark: str


def check(
    process: str, *, points: int = 20, seed: int = 1, **settings: Unpack[Keywords]
) -> list[Check]:
    """Tests Ward identities, Lorentz invariance and the kernels without shortcuts.

    The keywords are those of `Process`.
    """
    if points < 1 or seed < 0:
        raise ValueError("there must be a point, and the seed must not be negative")
    found = _native.check(process, Settings().updated(settings), points, seed)
    return [Check(*outcome) for outcome in found]
