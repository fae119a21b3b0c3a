"""Files that an installation makes for itself at start-up. Several processes may start at once."""

import fcntl
import hashlib
import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import polib

from zos_web.locale import catalogue_files

RUSSIAN_PLURALS = (
    "nplurals=3; plural=(n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);"
)


def secret_key(data: Path) -> str:
    path = data / "secret-key"
    if not path.exists():
        _write_once(path, secrets.token_urlsafe(64).encode())
    return path.read_text().strip()


def compiled_translations(data: Path) -> Path:
    """The folder for LOCALE_PATHS. It is named after the catalogues' contents, so it is compiled once per change."""
    sources = [path.read_text(encoding="utf-8") for path in catalogue_files("ru")]
    folder = data / "cache" / f"locale-{hashlib.sha256(''.join(sources).encode()).hexdigest()[:16]}"
    path = folder / "ru" / "LC_MESSAGES" / "django.mo"
    if not path.exists():
        merged = polib.POFile()
        merged.metadata = {"Content-Type": "text/plain; charset=UTF-8", "Plural-Forms": RUSSIAN_PLURALS}
        entries = (entry for source in sources for entry in polib.pofile(source).translated_entries())
        merged.extend({(entry.msgctxt, entry.msgid, entry.msgid_plural): entry for entry in entries}.values())
        path.parent.mkdir(parents=True, exist_ok=True)
        _write_once(path, merged.to_binary())
    return folder


def _write_once(path: Path, content: bytes) -> None:
    """Of two writers the first wins."""
    with path.with_name(f".{path.name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not path.exists():
            with whole_file(path) as file:
                file.write(content)


@contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """The file appears whole or not at all, readable by its owner alone."""
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(descriptor, "wb") as draft:
            yield draft
            draft.flush()
            os.fsync(descriptor)
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)
