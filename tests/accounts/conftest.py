from itertools import count
from types import SimpleNamespace

import pytest

_minutes = count(10**9, 10)


@pytest.fixture
def one_minute(monkeypatch):
    """Stops the rate limits' clock at the start of a new minute; each item added to the list moves it on by one."""
    first, passed = next(_minutes), []
    monkeypatch.setattr("zos_web.web.rates.time", SimpleNamespace(time=lambda: 60 * (first + len(passed))))
    return passed
