"""The keywords that choose the parameters and the back end."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from os import PathLike
from typing import Any, Literal, TypedDict

Path = str | PathLike[str]


class Keywords(TypedDict, total=False):
    """What `Process`, `Flow` and their methods take. `None` leaves a setting as it is."""

    abelian: Literal[0, 1, "0", "1", "all"] | None
    alpha_s: float | None
    masses: Mapping[str, float] | None
    model: Path | None
    backend: Literal["cpu", "cuda"] | None
    device: int | None
    threads: int | None


@dataclass(frozen=True)
class Settings:
    """The keywords as the compiled module reads them."""

    abelian: str = "all"
    alpha_s: float = 0.118
    masses: dict[str, float] = field(default_factory=dict)
    model: Path | None = None
    backend: str = "cpu"
    device: int = 0
    threads: int = 0

    def updated(self, keywords: Mapping[str, Any]) -> Settings:
        """These settings with some replaced. Masses add to those already set."""
        names = [setting.name for setting in fields(self)]
        for name in keywords.keys() - names:
            raise TypeError(f"unknown keyword {name!r}: the settings are {', '.join(names)}")
        changes = {name: value for name, value in keywords.items() if value is not None}
        if not isinstance(changes.get("masses", {}), Mapping):
            raise TypeError('masses is a mapping from quark to GeV, such as {"t": 172.5}')
        for name in "device", "threads":
            if not 0 <= changes.get(name, 0) <= 4096:
                raise ValueError(f"{name} must be from 0 to 4096, not {changes[name]}")
        changes["abelian"] = str(changes.get("abelian", self.abelian))
        changes["masses"] = {**self.masses, **changes.get("masses", {})}
        return replace(self, **changes)
