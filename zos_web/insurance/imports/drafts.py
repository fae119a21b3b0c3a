"""A file's rows as contracts and quotes that are priced and checked, but not yet stored."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from uuid import UUID

from zos_web.engine import VERSION
from zos_web.engine.cluster.schema import MIXED_CURRENCIES, require_clusterable
from zos_web.engine.model.records import Model
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.engine.validation import validate, with_cover
from zos_web.formats.model_file import write_json
from zos_web.formats.tables.folding import fold
from zos_web.i18n import N_
from zos_web.insurance import contract_terms, pricing, selectors, stored_covers
from zos_web.insurance.imports.rows import Row
from zos_web.insurance.models import Contract, PortfolioImport, Quote, QuoteBatch
from zos_web.insurance.models.quotes import as_text
from zos_web.insurance.services.quotes import MAX_IN_BATCH, require_outcomes
from zos_web.jobs.models import Progress, Status
from zos_web.presentation.assessment import Assessment
from zos_web.presentation.units import is_yearly
from zos_web.systems import model_cache
from zos_web.systems.models import Revision, fingerprint
from zos_web.systems.selectors import systems_of


@dataclass
class Drafts:
    """Rows of one model share its analysis and a batch of quotes. Rows with the same terms share a quote."""

    job: PortfolioImport
    progress: Progress
    size: int
    contracts: list[tuple[Row, Contract]] = field(default_factory=list)
    batches: list[QuoteBatch] = field(default_factory=list)
    quotes: list[Quote] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    _revisions: dict[tuple[str, int | None], Revision] = field(default_factory=dict)
    _accepted: dict[str, Quote] = field(default_factory=dict)

    def make(self, rows: list[Row]) -> None:
        by_subject: dict[Revision | str, list[Row]] = defaultdict(list)
        for row in rows:
            with self._faults_of(row):
                if row.line is None:
                    by_subject[write_json(row.model)].append(row)
                elif row.quote:
                    self._add(row, self._named_quote(row))
                else:
                    by_subject[self._revision(row)].append(row)
        for subject, alike in by_subject.items():
            try:
                self._price(subject, alike)
            except InputError as error:
                placed = error.under("model" if isinstance(subject, str) else "system")
                self.problems += [problem for row in alike for problem in row.placed(placed)]
        self.contracts.sort(key=lambda pair: pair[0].line or pair[0].index)

    @contextmanager
    def _faults_of(self, row: Row) -> Iterator[None]:
        self._report()
        try:
            yield
        except InputError as error:
            self.problems += row.placed(error)

    def _report(self, *_: Any) -> None:
        self.progress(pricing.PRICING, len(self.contracts) / self.size)

    def _add(self, row: Row, quote: Quote) -> None:
        contract = Contract(cluster=self.job.cluster, quote=quote, file_hash=self.job.file_hash, **row.contract)
        contract_terms.settle(contract)
        self.contracts.append((row, contract))

    def _named_quote(self, row: Row) -> Quote:
        if not (quote := self._accepted.get(row.quote)):
            quotes = selectors.quotes_of(self.job.actor).defer("result_text", "explanation_text")
            if not (quote := quotes.filter(id__in=_as_id(row.quote)).first()):
                raise refuse(N_("your organisation has no such quote"), "quote")
            contract_terms.check_quote(quote, self.job.cluster)
            self._accepted[row.quote] = quote
        if row.system and fold(row.system) != fold(quote.name) and not self._is_on(quote, row.system):
            raise refuse(N_("the quote is for another system. Leave out either this cell or the quote"), "system")
        for key, value in (row.cover or {}).items():
            own = getattr(quote.terms, key)
            same = math.isclose(value, own or 0) if isinstance(value, float) else value == own
            # An export gives the term between the dates, which are checked by themselves.
            if not same and not (key == "term_years" and "starts_on" in row.contract):
                raise refuse(N_("the quote has other terms. Leave out either this cell or the quote"), key)
        return quote

    def _is_on(self, quote: Quote, system: str) -> bool:
        return quote.system_id in (_as_id(system) or list(self._systems.get(fold(system), ())))

    @cached_property
    def _systems(self) -> dict[str, set[UUID]]:
        own = systems_of(self.job.actor).filter(archived=False).values_list("name", "id")
        published = selectors.publications_to(self.job.actor).values_list("name", "revision__system_id")
        found = defaultdict(set)
        for name, system in (*own, *published):
            found[fold(name)].add(system)
        return found

    def _revision(self, row: Row) -> Revision:
        if not row.system:
            raise refuse(N_("name a system or a quote"), "system")
        if (key := (row.system, row.revision)) not in self._revisions:
            systems = _as_id(row.system) or list(self._systems.get(fold(row.system), ()))
            if len(systems) > 1:
                raise refuse(N_("several systems have this name. Give the id, from the system's address"), "system")
            if not systems:
                raise refuse(N_("your organisation has no such system, and none such is published to it"), "system")
            self._revisions[key] = selectors.revision_to_quote(self.job.actor, systems[0], row.revision)
        return self._revisions[key]

    def _price(self, subject: Revision | str, rows: list[Row]) -> None:
        model, shared = self._subject(subject, rows[0])
        require_outcomes(model)
        stored_covers.refuse_any(stored_covers.misread_in(model, None))
        pricer = pricing.Pricer(model, self.job.time_limit, self._report, explains=False)
        yearly = is_yearly(Assessment(model, pricer.common).period(list(model.outcomes)))
        quotes: dict[str, Quote] = {}
        text, common = subject if isinstance(subject, str) else "", as_text(pricer.common)
        batches: list[QuoteBatch] = []
        for row in rows:
            with self._faults_of(row):
                cover = self._cover(row, model, yearly)
                if not (quote := quotes.get(key := as_text(cover))):
                    if len(batches) <= len(quotes) // MAX_IN_BATCH:
                        batches.append(QuoteBatch(model_text=text, result_text=common, size=0, **shared))
                    quote = Quote(batch=batches[-1], position=batches[-1].size, cover_text=key, **shared)
                    quote.take(pricer.priced(cover))
                    quotes[key], batches[-1].size = quote, batches[-1].size + 1
                self._add(row, quote)
        for at, batch in enumerate(batches):
            batch.covers_text = f"[{','.join(list(quotes)[at * MAX_IN_BATCH :][:MAX_IN_BATCH])}]"
        self.batches += batches
        self.quotes += quotes.values()

    def _subject(self, subject: Revision | str, row: Row) -> tuple[Model, dict[str, Any]]:
        """The model, and the columns that its batches and quotes have in common."""
        job = self.job
        shared: dict[str, Any] = {"organisation_id": job.organisation_id, "asked_by": job.asked_by, "share": 1}
        shared |= {"status": Status.DONE, "engine_version": VERSION, "finished_at": job.started_at}
        if isinstance(subject, str):
            model, shared["model_hash"] = validate(row.model), fingerprint(subject)
            model_cache.remember(shared["model_hash"], model, len(subject))
        else:
            model = subject.complete_model()
            shared |= {"revision": subject, "system_id": subject.system_id, "revision_number": subject.number}
            shared["model_hash"] = subject.hash
        return model, shared | {"name": model.name, "created_at": job.created_at}

    def _cover(self, row: Row, model: Model, yearly: bool) -> dict[str, Any]:
        written, currency = row.cover, self.job.cluster.currency
        if written and row.line is not None:
            start, end = row.contract.get("starts_on"), row.contract.get("ends_on")
            term = (
                {"term_years": contract_terms.years_between(start, end)}
                if yearly and start and end and start <= end
                else {}
            )
            written = {"basis": "balanced", "currency": currency, **term, **written}
        covered = model if written is None else with_cover(model, written)
        if (cover := covered.cover) is None:
            raise refuse(N_("the model has no cover of its own, so give one, with at least a sum insured"), "cover")
        if cover.currency != currency:
            raise refuse(MIXED_CURRENCIES, "cover", "currency", currency=cover.currency, expected=currency)
        stored_covers.refuse_any(stored_covers.misread_in(model, cover))
        require_clusterable(cover)
        return cover.model_dump(exclude_unset=True)


def _as_id(text: str) -> list[UUID]:
    try:
        return [UUID(text)]
    except ValueError:
        return []
