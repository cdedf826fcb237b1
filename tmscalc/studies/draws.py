"""Random numbers that depend only on the seed, the input's name and the case's number.

So any chunk can be drawn alone, on any machine, and no release of NumPy can change a seeded study.
"""

import hashlib

import numpy as np

_FEISTEL_ROUNDS = 6


def stream_key(seed: int, name: str, purpose: str = "") -> np.uint64:
    return np.uint64(int.from_bytes(hashlib.sha256(f"{seed}\0{name}\0{purpose}".encode()).digest()[:8]))


def _scramble(counters: np.ndarray, key: np.uint64) -> np.ndarray:
    """SplitMix64 (Steele, Lea and Flood, 2014), read at the given places of its sequence."""
    bits = counters.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15) + key
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


def uniform(cases: np.ndarray, seed: int, name: str) -> np.ndarray:
    """Independent shares, strictly between 0 and 1."""
    return ((_scramble(cases, stream_key(seed, name)) >> np.uint64(12)) + 0.5) / 2**52


def latin_hypercube(cases: np.ndarray, count: int, seed: int, name: str) -> np.ndarray:
    """Shares of which, over all `count` cases, exactly one falls in each of `count` equal strata."""
    shares = (shuffled(cases, count, seed, name) + uniform(cases, seed, name)) / count
    return np.minimum(shares, np.nextafter(1, 0))  # rounding must not reach 1


def shuffled(cases: np.ndarray, count: int, seed: int, name: str) -> np.ndarray:
    """Where a random permutation of `range(count)` sends each case, found without building it.

    A Feistel network permutes a range of 4^k numbers. What lands beyond `count` goes through again.
    """
    half = np.uint64(max(2, ((count - 1).bit_length() + 1) // 2))
    mask = (np.uint64(1) << half) - np.uint64(1)
    keys = [stream_key(seed, name, f"round {number}") for number in range(_FEISTEL_ROUNDS)]
    places, pending = cases.astype(np.uint64), np.arange(len(cases))
    while len(pending):
        left, right = places[pending] >> half, places[pending] & mask
        for key in keys:
            left, right = right, left ^ (_scramble(right, key) & mask)
        places[pending] = left << half | right
        pending = pending[places[pending] >= count]
    return places.astype(np.int64)
