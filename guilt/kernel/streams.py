"""Counter-based random numbers: SplitMix64's output at any position of a keyed stream.

A draw is a pure function of replicate, purpose and time. So threads share no state, a loop over
time vectorises, and a run is the same however it is cut into pieces.
"""

import numpy as np

from guilt.kernel.jit import inlined, signed, unsigned

# Purposes: each has a stream of its own in every replicate.
START, PAIR, ACCEPT, CHOOSE, MUTATE, MUTANT, ZEALOT, ROLE = range(8)

BINS = 256  # the lowest byte of a pair's word leads the uniform number of its Fermi draw
STRIDE = unsigned(0x9E3779B97F4A7C15)
_LOW = unsigned(0xFFFFFFFF)
_HALF = unsigned(32)


def network_key(seed: int, network: int) -> int:
    sequence = np.random.SeedSequence(seed, spawn_key=(network,))
    return unsigned(sequence.generate_state(1, np.uint64)[0])


@inlined
def word(key: int, position: int) -> int:
    """64 random bits. They also serve as the key of a further stream."""
    return mix(key + unsigned(position) * STRIDE)


@inlined
def mix(z: int) -> int:
    z = (z ^ (z >> unsigned(30))) * unsigned(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> unsigned(27))) * unsigned(0x94D049BB133111EB)
    return z ^ (z >> unsigned(31))


@inlined
def uniform(key: int, purpose: int, time: int) -> float:
    """In [0, 1), to 53 bits."""
    return float(signed(word(word(key, purpose), time) >> unsigned(11))) * 2.0**-53


@inlined
def split(bits: int, count: int) -> tuple[int, int]:
    """An integer below `count`, from the top 56 `bits`, and the 32-bit fraction left over."""
    n = unsigned(count) & _LOW
    product = (bits >> _HALF) * n + (((bits & unsigned(0xFFFFFF00)) * n) >> _HALF)
    return product >> _HALF, product & _LOW


@inlined
def times(a: int, b: int) -> int:
    """For 32-bit factors: vector units multiply those three times as fast."""
    return (unsigned(a) & _LOW) * (unsigned(b) & _LOW)


@inlined
def scale(fraction: int, count: int) -> int:
    """An integer below `count`, from a 32-bit `fraction`."""
    return times(fraction, count) >> _HALF


@inlined
def bin_of(bits: int) -> int:
    return bits & unsigned(BINS - 1)
