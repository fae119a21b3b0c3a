import re

from tests.support.dependencies import CONSTRAINTS, NOTICES, ROOT, needed_to_run


def test_every_dependency_has_a_tested_version_and_a_notice():
    lines = [line for line in CONSTRAINTS.read_text().splitlines() if not line.startswith("#")]
    assert [line for line in lines if not re.fullmatch(r"[a-z0-9-]+==[\w.]+", line)] == []
    pinned = {line.partition("==")[0] for line in lines}
    assert needed_to_run().keys() <= pinned, "run `make constraints`"
    assert [name for name in pinned if f"| {name} |" not in NOTICES.read_text()] == []


def test_every_vendored_library_has_a_notice():
    folders = [*(ROOT / "static/vendor").iterdir(), *(ROOT / "tests/support/vendor").iterdir()]
    assert [folder for folder in folders if f"`{folder.relative_to(ROOT)}/`" not in NOTICES.read_text()] == []
