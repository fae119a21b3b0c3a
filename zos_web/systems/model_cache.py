"""Validated models of recently used revisions. A hash names one text for ever, so nothing here goes stale."""

import json
import threading
from collections import OrderedDict
from collections.abc import Callable

from zos_web.engine.model.records import Model
from zos_web.engine.validation import validate_stored
from zos_web.web import turns
from zos_web.web.transactions import aside

MAX_MODELS = 128
MAX_CHARACTERS = 4_000_000  # a model takes some thirty times its text in memory

_models: OrderedDict[str, tuple[Model, int]] = OrderedDict()
_lock = threading.Lock()


def model_of(digest: str, read_text: Callable[[], str]) -> Model:
    with _lock:
        if digest in _models:
            _models.move_to_end(digest)
            return _models[digest][0]
    return aside(digest, lambda: _read(digest, read_text()))


def _read(digest: str, text: str) -> Model:
    if len(text) > turns.LARGE_TEXT:
        turns.heavy()
    model = validate_stored(json.loads(text))
    remember(digest, model, len(text))
    return model


def remember(digest: str, model: Model, characters: int) -> None:
    with _lock:
        _models[digest] = model, characters
        _models.move_to_end(digest)
        while len(_models) > MAX_MODELS or (
            len(_models) > 1 and sum(size for _, size in _models.values()) > MAX_CHARACTERS
        ):
            _models.popitem(last=False)
