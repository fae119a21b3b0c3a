"""The worker's part of an import: all of a file's contracts are stored, or none."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from itertools import chain, count
from typing import Any

from django.utils import timezone

from zos_web.audit.services import record
from zos_web.engine.cluster.schema import MIXED_CURRENCIES
from zos_web.engine.problems import InputError, Problem, refuse
from zos_web.i18n import N_
from zos_web.insurance import actions, contract_terms, forecast
from zos_web.insurance.imports.drafts import Drafts
from zos_web.insurance.imports.rows import Listed, read_cluster_file
from zos_web.insurance.imports.table import read_table
from zos_web.insurance.models import Cluster, Contract, PortfolioFile, PortfolioImport, Quote, QuoteBatch
from zos_web.insurance.models.imports import FILE_GONE
from zos_web.insurance.models.quotes import as_text
from zos_web.insurance.services import clusters
from zos_web.jobs.models import Progress
from zos_web.web.errors import Conflict

MAX_SHOWN = 20
_AT_ONCE = 200  # rows in one INSERT
_JSON = re.compile(rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*[{\[]")


def read(job: PortfolioImport, progress: Progress) -> tuple[Listed, Drafts]:
    if not (file := PortfolioFile.objects.filter(job=job).first()):
        raise Conflict.of(FILE_GONE)
    content, cluster = bytes(file.content), job.cluster
    if _JSON.match(content):
        listed = read_cluster_file(content, cluster.currency)
    else:
        listed = read_table(content, cluster.currency, job.options)
    drafts = Drafts(job, progress, len(listed.rows))
    drafts.make(listed.rows)
    _refuse([*listed.problems, *drafts.problems, *_clashes(cluster, drafts)])
    if not drafts.contracts:
        raise refuse(N_("the file holds no contracts"), "file")
    taken = _settings(cluster, listed)[0]
    trial = Cluster(**clusters.values_of(cluster, (*clusters.FIELDS, *clusters.SHARING)) | taken)
    clusters.check(trial)
    if "shocks" in taken:
        quotes = {one.quote.model_hash: one for _, one in drafts.contracts}.values()
        models = ((one.policyholder or one.quote.name, one.quote.model) for one in quotes)
        existing = forecast.models_of(forecast.lines_of(cluster))
        forecast.check_shocks(forecast.sharing_of(trial).shocks, chain(models, existing))
    return listed, drafts


def store(job: PortfolioImport, listed: Listed, drafts: Drafts) -> None:
    cluster = clusters.lock(job.actor, job.cluster_id, changes_figures=not job.preview)
    _refuse(list(_clashes(cluster, drafts)))  # again, now that nobody else can change the cluster
    contracts = [contract for _, contract in drafts.contracts]
    numbers = set(cluster.contracts.values_list("number", flat=True))
    first, now = len(numbers) + 1, timezone.now()
    numbers.update(one.number for one in contracts)
    free = (number for number in map(str, count(first)) if number not in numbers)
    for at, contract in enumerate(contracts):
        contract.number = contract.number or next(free)
        contract.created_at = now + timedelta(microseconds=at)  # keeps the file's order
    taken, kept = _settings(cluster, listed)
    report = _report(contracts, listed) | {"settings_taken": sorted(taken), "settings_kept": kept}
    job.report_text = as_text(report | {"contracts": [] if job.preview else [str(one.id) for one in contracts]})
    if job.preview:
        return
    QuoteBatch.objects.bulk_create(drafts.batches, batch_size=_AT_ONCE)
    Quote.objects.bulk_create(drafts.quotes, batch_size=_AT_ONCE)
    Contract.objects.bulk_create(contracts, batch_size=_AT_ONCE)
    job.discard()
    before = clusters.assign(cluster, taken)
    cluster.save()
    after = {"file": job.file_name, "hash": job.file_hash, "contracts": len(contracts), "net": report["net"], **taken}
    record(job.actor, actions.IMPORT_DONE, cluster, before=before or None, after=after)


def _refuse(problems: list[Problem]) -> None:
    def order(problem: Problem) -> int:
        return problem.line or next((step for step in problem.place if isinstance(step, int)), -1)

    if problems:
        raise InputError(sorted(problems, key=order))


def _clashes(cluster: Cluster, drafts: Drafts) -> Iterator[Problem]:
    """With the cluster's contracts, and of the rows with each other."""
    if cluster.contracts.filter(file_hash=drafts.job.file_hash).exists():
        yield Problem(N_("the cluster already holds contracts from this very file"), place=("file",))
        return
    if cluster.currency != (priced := drafts.job.cluster.currency):
        yield Problem(MIXED_CURRENCIES, {"currency": priced, "expected": cluster.currency}, ("file",))
    lines, plants = forecast.lines_of(cluster), defaultdict(list)
    stored, listed = {line.number for line in lines}, set()
    for line in lines:
        plants[line.plant].append(line.system)
    for row, contract in drafts.contracts:
        try:
            if contract.number in stored:
                raise refuse(contract_terms.NUMBER_TAKEN, "number", number=contract.number)
            if contract.number and contract.number in listed:
                raise refuse(N_("an earlier row has the number “{number}” too"), "number", number=contract.number)
            listed.add(contract.number)
            contract_terms.check_plant(contract, plants[contract.plant])
            plants[contract.plant].append(contract.system)
        except InputError as error:
            yield from row.placed(error)


def _settings(cluster: Cluster, listed: Listed) -> tuple[dict[str, Any], list[str]]:
    """The file's settings that are taken, since the cluster has them at their defaults, and those that are not."""
    fresh = Cluster()
    differing = {key: value for key, value in listed.settings.items() if value != getattr(cluster, key)}
    taken = {key: value for key, value in differing.items() if getattr(cluster, key) == getattr(fresh, key)}
    return taken, sorted(differing.keys() - taken.keys())


def _report(contracts: list[Contract], listed: Listed) -> dict[str, Any]:
    sums = ("insured_value", "net", "gross")
    return {
        "rows": len(contracts),
        "objects": sum(one.count for one in contracts),
        **{key: str(sum((getattr(one, key) for one in contracts), Decimal("0.00"))) for key in sums},
        "skipped_columns": listed.skipped_columns,
        "skipped_lines": listed.skipped_lines,
        "first_rows": [
            {
                **{"number": one.number, "policyholder": one.policyholder, "name": one.quote.name, "count": one.count},
                **{
                    key: day and day.isoformat()
                    for key, day in (("starts_on", one.starts_on), ("ends_on", one.ends_on))
                },
                **{key: str(getattr(one, key)) for key in sums},
                "cover": one.quote.cover,
            }
            for one in contracts[:MAX_SHOWN]
        ],
    }
