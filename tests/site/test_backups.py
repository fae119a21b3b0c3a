import json
import threading
import zipfile
from contextlib import contextmanager

import pytest

from tests.conftest import need
from tests.support.installation import Installation
from tests.support.samples import MODEL, post
from tests.support.services import missing_services


@contextmanager
def empty(backend):
    installation = Installation(backend)
    try:
        yield installation
    finally:
        installation.remove()


def contents(backup):
    with zipfile.ZipFile(backup) as archive:
        tables = (name for name in archive.namelist() if name.endswith(".jsonl"))
        return {name: [json.loads(line) for line in archive.read(name).splitlines()] for name in tables}


@contextmanager
def being_written_to(api):
    stop = threading.Event()

    def write():
        while not stop.wait(0.02):
            post(api, "systems/", MODEL)

    writer = threading.Thread(target=write)
    writer.start()
    try:
        yield
    finally:
        stop.set()
        writer.join()


@pytest.mark.parametrize(("source", "target"), [("site", "postgres"), ("postgres_site", "sqlite")])
def test_a_backup_of_a_running_service_moves_it_to_the_other_database_whole(request, source, target, tmp_path):
    need(missing_services())
    source = request.getfixturevalue(source)
    api = source.api(source.account())
    system = post(api, "systems/", MODEL)["id"]
    post(api, f"systems/{system}/runs/", {})
    post(api, "quotes/", {"model": MODEL})
    head = source.zos("audit", "head").stdout.strip()
    with being_written_to(api):
        assert source.zos("backup", tmp_path / "first.zip").returncode == 0
    assert (tmp_path / "first.zip").stat().st_mode & 0o077 == 0

    with empty(target) as moved:
        restored = moved.zos("restore", tmp_path / "first.zip")
        assert restored.returncode == 0, restored.stderr
        moved.zos("backup", tmp_path / "second.zip")
        assert moved.zos("audit", "verify", "--head", head).returncode == 0
        assert "is not empty" in moved.zos("restore", tmp_path / "first.zip").stderr

    first, second = contents(tmp_path / "first.zip"), contents(tmp_path / "second.zip")
    assert "installation.restored" in second["audit.record.jsonl"].pop()
    assert first == second
    # A system and its record are written together, so a backup of one moment has both or neither.
    recorded = {row[13] for row in first["audit.record.jsonl"] if row[9] == "system.created"}
    assert {row[0] for row in first["systems.system.jsonl"]} <= recorded


def test_a_damaged_backup_is_refused_and_leaves_the_installation_empty(site, tmp_path):
    sound, cut = tmp_path / "sound.zip", tmp_path / "cut.zip"
    site.zos("backup", sound)
    assert "already exists" in site.zos("backup", sound).stderr
    with zipfile.ZipFile(sound) as original, zipfile.ZipFile(cut, "w") as copy:
        for name in original.namelist():
            copy.writestr(name, b"" if name == "systems.precondition.jsonl" else original.read(name))
    with empty("sqlite") as new:
        refused = new.zos("restore", cut)
        assert (refused.returncode, "is damaged: systems.precondition" in refused.stderr) == (2, True)
        assert new.zos("restore", sound).returncode == 0

        new.python("""
            from tests.support.tampering import unguarded_history
            with unguarded_history() as cursor:
                cursor.execute("UPDATE audit_record SET username = 'other' WHERE number = 2")
        """)
        broken = new.zos("audit", "verify")
        assert (broken.returncode, broken.stdout) == (1, "The chain is broken. Record 2 was altered\n")
