"""The keywords that choose the parameters and the back end."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, TypedDict

Path = str | os.PathLike[str]

# The settings that map names to numbers, each with an example.
_NUMBERS = {"masses": '{"t": 172.5}', "widths": '{"z": 2.5}', "parameters": '{"GF": 1.2e-5}'}


def warn(message: str) -> None:
    """Gives a warning at the line that has called this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


class Keywords(TypedDict, total=False):
    """What `Process`, `Flow` and their methods take. `None` leaves a setting as it is."""

    abelian: Literal[0, 1, "0", "1", "all"] | None
    alpha_s: float | None
    masses: Mapping[str, float] | None
    widths: Mapping[str, float | Literal["auto"]] | None
    parameters: Mapping[str, float] | None
    param_card: Path | None
    model: Path | None
    backend: Literal["cpu", "cuda", "interpreter"] | None
    device: int | None
    threads: int | None


@dataclass(frozen=True)
class Settings:
    """The keywords as the compiled module reads them."""

    abelian: str = "all"
    alpha_s: float = 0.118
    masses: dict[str, float] = field(default_factory=dict)
    widths: dict[str, float | str] = field(default_factory=dict)
    parameters: dict[str, float] = field(default_factory=dict)
    param_card: Path | None = None
    model: Path | None = None
    backend: str = "cpu"
    device: int = 0
    threads: int = 0

    def updated(self, keywords: Mapping[str, Any]) -> Settings:
        """These settings with some replaced. Masses, widths and parameters add to those set."""
        names = [setting.name for setting in fields(self)]
        for name in keywords.keys() - names:
            raise TypeError(f"unknown keyword {name!r}: the settings are {', '.join(names)}")
        changes = {name: value for name, value in keywords.items() if value is not None}
        for name, example in _NUMBERS.items():
            if not isinstance(changes.get(name, {}), Mapping):
                raise TypeError(f"{name} is a mapping from names to numbers, such as {example}")
            changes[name] = {**getattr(self, name), **changes.get(name, {})}
        model = changes.get("model")
        if isinstance(model, str) and model.lower() in ("sm", "heft") and os.path.isdir(model):
            warn(f"the folder ./{model} takes the place of the built-in model")
        for name in "device", "threads":
            if not 0 <= changes.get(name, 0) <= 4096:
                raise ValueError(f"{name} must be from 0 to 4096, not {changes[name]}")
        changes["abelian"] = str(changes.get("abelian", self.abelian))
        return replace(self, **changes)
