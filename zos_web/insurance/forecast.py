"""A cluster's stored contracts, as the risks that the engine adds up."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from functools import partial
from itertools import islice
from typing import Any, NamedTuple
from uuid import UUID

import numpy as np

from zos_web.engine.budget import Budget
from zos_web.engine.cluster import Risk, one_plant
from zos_web.engine.cluster.contracts import Portfolio, points_for
from zos_web.engine.cluster.like_models import SOUGHT_AMONG, Alike
from zos_web.engine.cluster.portfolio import Assessor
from zos_web.engine.cluster.result import add_up
from zos_web.engine.cluster.schema import Reinsurance, Shocks, require_clusterable
from zos_web.engine.cluster.shocks import ShockSet
from zos_web.engine.logic.compiler import Logic
from zos_web.engine.model.options import DEFAULT_NODE_LIMIT
from zos_web.engine.model.records import Cover, Model
from zos_web.engine.problems import InputError, refuse
from zos_web.engine.quantification.inputs import measure_inputs
from zos_web.engine.results import ClusterResult
from zos_web.engine.schema.currencies import currency_problems, written_in
from zos_web.engine.schema.errors import read
from zos_web.engine.schema.fields import Record
from zos_web.engine.warning_codes import notice, some_names
from zos_web.formats.tables.folding import fold
from zos_web.i18n import N_
from zos_web.insurance import kept_laws, money, stored_covers, stored_models
from zos_web.insurance.models import Cluster
from zos_web.insurance.models.clusters import NO_CONTRACTS
from zos_web.jobs.models import Progress
from zos_web.systems import model_cache
from zos_web.web.errors import Conflict

_NOT_IN_NEWEST = N_(
    "the newest revision of the plant “{plant}” has no outcome “{name}”, which this contract covers. "
    "Make its contracts on one revision, or take this one out of the plant"
)


class Sharing(Record):
    """What ties a cluster's contracts together."""

    shocks: Shocks
    reinsurance: Reinsurance | None


class Line(NamedTuple):
    """What is read of a contract. The fields are named after their columns."""

    id: UUID
    number: str
    policyholder: str
    count: int  # type: ignore[assignment]
    plant: str
    premium: Decimal | None
    term_years: float | None
    quote_id: UUID
    quote__name: str
    quote__system_id: UUID | None
    quote__revision_number: int | None
    quote__model_hash: str
    quote__cover_text: str
    quote__net: Decimal
    quote__unrounded_net: float | None
    quote__engine_version: str

    @property
    def title(self) -> str:
        return f"{self.number} · {self.policyholder or self.quote__name}"

    @property
    def inputs(self) -> tuple[Any, ...]:
        """All that its payouts and its premium rest on."""
        terms = self[self._fields.index("quote__revision_number") :]
        return self.id.int, self.count, self.premium, self.term_years, *terms

    @property
    def system(self) -> str:
        """A model that was sent with its quote is told by its hash."""
        return str(self.quote__system_id or self.quote__model_hash)

    @property
    def model(self) -> Model:
        """It is read from the database only if this process does not hold it."""
        return model_cache.model_of(self.quote__model_hash, partial(stored_models.text_of, self.quote_id))

    @property
    def net(self) -> float:
        """For one object."""
        if self.premium is not None:
            return float(self.premium)
        return float(money.times(self.quote__net, self.quote__unrounded_net, self.count) / self.count)


def lines_of(cluster: Cluster) -> list[Line]:
    return list(map(Line._make, cluster.contracts.values_list(*Line._fields)))


def sharing_of(cluster: Cluster) -> Sharing:
    document = {"shocks": cluster.shocks, "reinsurance": cluster.reinsurance}
    with written_in(document) as currencies:
        sharing = read(Sharing, document)
    stored_covers.refuse_any(list(currency_problems(currencies, cluster.currency)))
    return sharing


def models_of(lines: Iterable[Line]) -> Iterator[tuple[str, Model]]:
    """Each model once, with the title of a contract on it."""
    return ((line.title, line.model) for line in {line.quote__model_hash: line for line in lines}.values())


def check_shocks(shocks: Mapping[str, Any], models: Iterable[tuple[str, Model]]) -> None:
    shock_set = ShockSet(shocks)
    for title, model in models if shocks else ():
        shock_set.struck(model, measure_inputs(model, Logic(model)), title)
    shock_set.require_all_met()


def unsettled(lines: Iterable[Line]) -> list[list[Line]]:
    """The contracts of each system that has several, unless every one of them names its plant."""
    by_system = defaultdict(list)
    for line in lines:
        by_system[line.system].append(line)
    return [group for group in by_system.values() if len(group) > 1 and not all(line.plant for line in group)]


def compute(cluster: Cluster, time_limit: float, progress: Progress) -> ClusterResult:
    if not (lines := lines_of(cluster)):
        raise Conflict.of(NO_CONTRACTS)
    sharing, groups = sharing_of(cluster), list(_groups(lines))
    budget, shocks = Budget(time_limit, DEFAULT_NODE_LIMIT, progress), ShockSet(sharing.shocks)
    portfolio = _portfolio(cluster, groups, shocks, budget, (sharing.shocks, time_limit))
    if not all(portfolio.shocked.issuperset(shock.preconditions) for shock in sharing.shocks.values()):
        check_shocks(sharing.shocks, models_of(lines))
    result = add_up(
        portfolio,
        shocks,
        budget,
        name=cluster.name,
        reserve=float(cluster.reserve),
        confidence=cluster.confidence,
        reinsurance=sharing.reinsurance,
    )
    result["contracts"] = sum(line.count for line in lines)
    for heavy in result["heaviest"]:
        heavy["contract"] = str(groups[heavy["index"]][0][0].id)
    named = {
        "one_system": [line.title for group in unsettled(lines) for line in group],
        "plant_revisions": {
            group[0].plant: None for group, _ in groups if len({line.quote__model_hash for line in group}) > 1
        },
    }
    result["warnings"] += [notice(code, names=some_names(names)) for code, names in named.items() if names]
    return result


def _portfolio(
    cluster: Cluster, groups: list[tuple[list[Line], int]], shocks: ShockSet, budget: Budget, settings: Any
) -> Portfolio:
    """Computes only the risks whose laws are not kept."""
    points = points_for(len(groups))
    digests = [kept_laws.digest(count, *(line.inputs for line in group)) for group, count in groups]
    shelf, parts = kept_laws.Shelf(cluster, digests, points, settings), []
    for found in shelf.take():
        budget.report()
        parts.append(found)
    # Covers of one model follow each other, so that it is read and measured once.
    by_model = defaultdict(list)
    for row in shelf.lacking:
        by_model[_newest(groups[row][0]).quote__model_hash].append(row)
    lacking = [row for rows in by_model.values() for row in rows]
    alone = {rows[0] for rows in by_model.values() if len(rows) == len(groups[rows[0]][0]) == 1}
    assessor = Assessor(len(lacking), points, shocks, budget)
    risks = _risks([(*groups[row], row in alone) for row in lacking])
    for start in range(0, len(lacking), kept_laws.LOT):
        rows = lacking[start : start + kept_laws.LOT]
        part = assessor.assess(islice(risks, len(rows)), rows)
        if not part.cut_short and budget.left > 0:  # or one slow moment would last
            shelf.put(part, rows)
        parts.append((part, np.array(rows)))
    return Portfolio.joined(parts, [_title(group) for group, _ in groups], points)


def plant_key(name: str) -> str:
    """One plant, however its name is typed: “Цех № 1” is “цех №1”."""
    return re.sub(r'[\s"«»„“”]', "", fold(name))


def _groups(lines: list[Line]) -> Iterator[tuple[list[Line], int]]:
    """Contracts that insure the same objects, and how many. With counts of 3 and 1, one object bears both covers."""
    plants = defaultdict(list)
    for line in lines:
        plants[(plant_key(line.plant), line.system) if line.plant else line.id].append(line)
    for group in plants.values():
        taken = 0
        for count in sorted({line.count for line in group}):
            yield [line for line in group if line.count >= count], count - taken
            taken = count


def _newest(group: list[Line]) -> Line:
    return max(group, key=lambda line: line.quote__revision_number or 0)


def _title(group: list[Line]) -> str:
    return group[0].title if len(group) == 1 else f"{' + '.join(line.number for line in group)} · {group[0].plant}"


def _risks(groups: list[tuple[list[Line], int, bool]]) -> Iterator[Risk]:
    """Each group comes with its count, and whether it is the only contract on its model."""
    for start in range(0, len(groups), SOUGHT_AMONG):
        some = groups[start : start + SOUGHT_AMONG]
        alike = dict(stored_models.alike_among([group[0].quote_id for group, _, alone in some if alone]))
        yield from (
            _risk(group, count, alike.get(group[0].quote_id) if alone else None) for group, count, alone in some
        )


def _risk(group: list[Line], count: int, like: tuple[Alike, int] | None) -> Risk:
    newest = _newest(group)
    model, covers = like[0].model if like else newest.model, []
    for line in group:
        try:
            covers.append((_cover(line, newest, model), line.net))
        except InputError as error:
            raise error.under("contracts", line.title) from None
    risk = one_plant.joined(_title(group), model, count, covers)
    return risk._replace(measured=like[0].measured, column=like[1]) if like else risk


def _cover(line: Line, newest: Line, newest_model: Model) -> Cover:
    model = newest_model if line is newest else line.model
    cover, misread = stored_covers.as_priced(json.loads(line.quote__cover_text), line.quote__engine_version)
    stored_covers.refuse_any([*misread, *stored_covers.misread_in(model, cover)])
    require_clusterable(cover)
    if line is newest and not line.term_years:
        return cover
    covered = cover.outcomes or list(model.outcomes)
    for name in covered:
        if name not in newest_model.outcomes:
            raise refuse(_NOT_IN_NEWEST, plant=line.plant, name=name)
    return cover.model_copy(update={"outcomes": covered, "term_years": line.term_years or cover.term_years})
