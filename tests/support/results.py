"""Compares results whose figures may differ by rounding."""

import pytest


def _leaves(part, place=()):
    if isinstance(part, dict | list):
        for key, inner in part.items() if isinstance(part, dict) else enumerate(part):
            yield from _leaves(inner, (*place, key))
    else:
        yield "/".join(map(str, place)), part


def assert_close(found, expected):
    close = {
        place: pytest.approx(leaf, rel=1e-7, abs=1e-11) if isinstance(leaf, float) else leaf
        for place, leaf in _leaves(expected)
    }
    assert dict(_leaves(found)) == close
