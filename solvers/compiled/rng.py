"""Random numbers for kernels: SplitMix64, whose whole state is one array element."""

import numpy as np
from numpy.typing import NDArray

from hfsp.solvers.compiled.jit import inlined

Rng = NDArray[np.uint64]
_STEP, _MIX_A, _MIX_B = map(np.uint64, (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB))


def new_rng(*seeds: int) -> Rng:
    """An independent stream for each tuple of seeds."""
    state = np.random.SeedSequence(seeds).generate_state(16, np.uint64)  # 16: a cache line to itself
    return state.astype(np.uint64)


@inlined
def _bits(rng: Rng) -> int:
    """31 random bits."""
    rng[0] += _STEP
    mixed = rng[0]
    mixed = (mixed ^ (mixed >> np.uint64(30))) * _MIX_A
    mixed = (mixed ^ (mixed >> np.uint64(27))) * _MIX_B
    return np.int64(mixed >> np.uint64(33))  # type: ignore[return-value]


@inlined
def below(rng: Rng, count: int) -> int:
    """One of 0 … count - 1."""
    return (_bits(rng) * count) >> 31


@inlined
def uniform(rng: Rng) -> float:
    """A number above 0 and below 1."""
    return (_bits(rng) + 0.5) * 2.0**-31
