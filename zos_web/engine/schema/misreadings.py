"""Opens what release 1.0.0 stored after misreading it: a stray per cent sign, or a power of ten with no superscript.

Such a refusal carries, as `released`, a value that means what that release took the text to mean.
"""

from copy import deepcopy
from typing import Any

from zos_web.engine.problems import InputError, Problem
from zos_web.engine.schema.errors import R, read


def read_stored(record: type[R], document: Any) -> tuple[R, list[Problem]]:
    """The record as it was once read, and the fields to mend before anything new is computed from it."""
    to_mend: list[Problem] = []
    while True:
        try:
            return read(record, document), to_mend
        except InputError as error:
            if not all("released" in problem.values for problem in error.problems):
                raise
            document = document if to_mend else deepcopy(document)
            to_mend += error.problems
            for problem in error.problems:
                holder = document
                for step in problem.place[:-1]:
                    holder = holder[step]
                holder[problem.place[-1]] = problem.values["released"]
