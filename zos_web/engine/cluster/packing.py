"""A portfolio as bytes, without its names. Only the code that packed it may unpack it."""

import io
import json
from collections import defaultdict
from typing import Any

import numpy as np

from zos_web.engine.cluster.contracts import Portfolio, TermBlock
from zos_web.engine.distributions.summands import Summands
from zos_web.engine.losses.contract_year import Term

_SCALARS = ("currency", "thinned_to", "points", "uses_points", "spacing", "largest_binned", "plain_is_sharp")


def pack(portfolio: Portfolio) -> bytes:
    arrays: dict[str, Any] = {}

    def listed(*fields: Any) -> list[Any]:
        """The arrays go into the archive, and their names take their place."""
        names = [str(len(arrays) + at) for at in range(len(fields))]
        arrays.update(zip(names, fields, strict=True))
        return names

    def summands(parts: list[Summands]) -> list[Any]:
        whole = Summands.joined(parts)
        return listed(whole.values, whole.masses, whole.starts, whole.counts)

    def term(one: Term) -> list[Any]:
        return [listed(*one[:4]), *one[4:]]

    by_columns = defaultdict(list)
    for block in portfolio.blocks:
        by_columns[block.columns.tobytes(), block.once.chances.shape[1]].append(block)
    plain = [portfolio.plain_terms, *([] if portfolio.plain_is_sharp else [portfolio.plain_terms_at_ceiling])]
    index = {
        **{name: getattr(portfolio, name) for name in _SCALARS},
        "rows": listed(portfolio.counts, portfolio.figures),
        "remarks": {code: sorted(rows) for code, rows in portfolio.remarks.items()},
        "shocked": sorted(portfolio.shocked),
        "plain": [summands(parts) for parts in plain if parts],
        "blocks": [
            [term(block.once), term(block.repeating), listed(block.sizes, block.counts, block.columns)]
            for block in map(TermBlock.joined, by_columns.values())
        ],
    }
    np.savez(file := io.BytesIO(), index=np.frombuffer(json.dumps(index).encode(), np.uint8), **arrays)
    return file.getvalue()


def unpack(data: bytes) -> Portfolio:
    """It raises `BadZipFile` if the bytes are damaged."""
    with np.load(io.BytesIO(data), allow_pickle=False) as archive:
        arrays = dict(archive)
    index = json.loads(arrays["index"].tobytes())

    def listed(names: list[str]) -> list[Any]:
        return [arrays[name] for name in names]

    counts, figures = listed(index["rows"])
    portfolio = Portfolio(len(counts), index["points"])
    portfolio.counts[:], portfolio.figures[:], portfolio.shocked = counts, figures, set(index["shocked"])
    for name in _SCALARS:
        setattr(portfolio, name, index[name])
    for code, rows in index["remarks"].items():
        portfolio.remark(code, rows)
    plain = [Summands(*listed(names)) for names in index["plain"]]
    portfolio.plain_terms, portfolio.plain_terms_at_ceiling = plain[:1], plain[-1:]
    for *terms, rest in index["blocks"]:
        once, repeating = (Term._make([*listed(names), *scalars]) for names, *scalars in terms)
        sizes, counts, columns = listed(rest)
        portfolio.blocks.append(TermBlock(once, sizes, counts, repeating, columns))
    return portfolio
