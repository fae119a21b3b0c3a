"""What pricing needs of a covered model. A cluster keeps this, and lets the model go."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from zos_web.engine.model.loss_laws import LossLaw
from zos_web.engine.model.records import Cover, Model, Stage, Worker


class Insured(NamedTuple):
    cover: Cover
    covered: list[str]
    insured: list[str]
    workforce: Sequence[Worker]
    stages: Mapping[str, Stage]
    loss_laws: Mapping[str, LossLaw]

    @classmethod
    def of(cls, model: Model) -> "Insured":
        assert model.cover is not None
        covered = model.covered
        laws = {name: law for name in covered if (law := model.outcomes[name].loss_law)}
        return cls(model.cover, covered, model.insured, model.workforce, model.stages, laws)
