"""The events of a Les Houches file, as arrays."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cfqcd import _native
from cfqcd._settings import Path


@dataclass(frozen=True, eq=False, repr=False)
class EventArrays:
    """Events along the first axis, and their particles along the second.

    An event with fewer particles than the largest is filled up with zeros. `status` is −1 for an
    incoming particle, 1 for an outgoing one and 2 for a resonance. `mothers` count from 1.
    `momenta` are E, px, py, pz in GeV. `variations` has the further weights by their ids.
    """

    weight: NDArray[np.float64]
    process: NDArray[np.int32]
    scale: NDArray[np.float64]
    alpha_s: NDArray[np.float64]
    pdg: NDArray[np.int32]
    status: NDArray[np.int32]
    mothers: NDArray[np.int32]
    colors: NDArray[np.int32]
    momenta: NDArray[np.float64]
    mass: NDArray[np.float64]
    helicity: NDArray[np.float64]
    variations: dict[str, NDArray[np.float64]]

    def __len__(self) -> int:
        return len(self.weight)

    def __repr__(self) -> str:
        return f"<EventArrays of {len(self)} events>"


def read_events(path: Path) -> EventArrays:
    """Reads a Les Houches file, which may be gzipped."""
    tables, ids = _native.read_events(path)
    heads, rows, weights = (np.frombuffer(table, np.float64) for table in tables)
    heads = heads.reshape(-1, 6)
    is_there = np.arange(heads[:, 0].max(initial=0)) < heads[:, :1]
    particles = np.zeros((*is_there.shape, 13))
    particles[is_there] = rows.reshape(-1, 13)
    whole = particles[..., :6].astype(np.int32)
    return EventArrays(
        weight=heads[:, 2],
        process=heads[:, 1].astype(np.int32),
        scale=heads[:, 3],
        alpha_s=heads[:, 5],
        pdg=whole[..., 0],
        status=whole[..., 1],
        mothers=whole[..., 2:4],
        colors=whole[..., 4:6],
        momenta=particles[..., [9, 6, 7, 8]],
        mass=particles[..., 10].copy(),
        helicity=particles[..., 12].copy(),
        variations=dict(zip(ids, weights.reshape(len(heads), len(ids)).T, strict=True)),
    )
