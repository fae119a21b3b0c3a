"""Finds equal 64-bit keys by hashing, which in NumPy takes a fraction of the time of `np.unique`'s sort."""

import numpy as np
from numpy.typing import NDArray

Keys = NDArray[np.uint64]
Places = NDArray[np.intp]
_MIXER = 0x9E3779B97F4A7C15  # 2^64 over the golden ratio. It is odd, so its powers lose no bit of a key either
_FEW = 64  # a dictionary is quicker for these


def distinct(keys: Keys, *, strictly: bool) -> tuple[Keys, NDArray[np.uint32]]:
    """The keys without repeats, and where each key is among them. If not `strictly`, a few repeats stay."""
    places = np.arange(len(keys), dtype=np.int32)
    twin = _twins(keys, places, strictly, _MIXER)
    kept = (twin == places).nonzero()[0]
    number = np.empty(len(keys), np.uint32)
    number[kept] = places[: len(kept)].view(np.uint32)
    return keys.take(kept), number.take(twin)


def likely_among(keys: Keys, wanted: Keys) -> Places:
    """The places of all the `keys` that are `wanted`, and of a few others."""
    bits = len(wanted).bit_length() + 4
    marked = np.zeros(1 << bits, bool)
    marked[_slots(wanted, bits, _MIXER)] = True
    return marked.take(_slots(keys, bits, _MIXER)).nonzero()[0]


def _twins(keys: Keys, places: NDArray[np.int32], strictly: bool, mixer: int) -> Places:
    """For each key, the place of one that is equal to it, and that is its own twin."""
    if len(keys) <= _FEW:
        first: dict[int, int] = {}
        return np.array(list(map(first.setdefault, keys.tolist(), range(len(keys)))), np.intp)
    bits = len(keys).bit_length() + 1
    slots = _slots(keys, bits, mixer)
    owner = np.empty(1 << bits, np.int32)
    owner[slots] = places[: len(keys)]
    twin = owner.take(slots).astype(np.intp)
    ousted = (keys.take(twin) != keys).nonzero()[0]
    twin[ousted] = ousted.take(_twins(keys.take(ousted), places, True, mixer * _MIXER % 2**64)) if strictly else ousted
    return twin


def _slots(keys: Keys, bits: int, mixer: int) -> Places:
    mixed = keys * np.uint64(mixer)
    mixed >>= 64 - bits
    return mixed.view(np.intp)
