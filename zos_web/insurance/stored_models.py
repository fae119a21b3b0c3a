"""The models of stored quotes, read one by one, or at once where many are alike."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from uuid import UUID

from django.db.models import TextField, Value
from django.db.models.functions import Coalesce, Length, NullIf

from zos_web.engine.cluster.like_models import MIN_ALIKE, Alike, find_alike
from zos_web.engine.problems import InputError
from zos_web.insurance.models import Quote

_TEXT = Coalesce("revision__text", NullIf("batch__model_text", Value("")), "model_text", output_field=TextField())
_MAX_LENGTH = 20_000  # of a model that is held in memory with thousands of others
_IN_A_QUERY = 500


def text_of(quote_id: UUID) -> str:
    return Quote.objects.values_list(_TEXT, flat=True).get(id=quote_id)


def alike_among(quote_ids: Sequence[UUID]) -> Iterator[tuple[UUID, tuple[Alike, int]]]:
    """Only models that are valid by today's rules, so none of them holds a misread figure."""
    short = Quote.objects.order_by().alias(length=Length(_TEXT)).filter(length__lte=_MAX_LENGTH)
    documents = [
        (key, json.loads(text))
        for start in range(0, len(quote_ids) if len(quote_ids) >= MIN_ALIKE else 0, _IN_A_QUERY)
        for key, text in short.filter(id__in=quote_ids[start : start + _IN_A_QUERY]).values_list("id", _TEXT)
    ]
    for index, (alike, column) in find_alike([document for _, document in documents]).items():
        key, document = documents[index]
        with suppress(InputError):
            if document.get("cover") is not None:
                alike.with_cover(document["cover"])
            yield key, (alike, column)
