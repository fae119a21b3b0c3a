"""Files that an installation makes for itself at start-up. Several processes may start at once."""

import hashlib
import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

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
    """The file appears whole and readable by its owner alone; of two writers the first wins."""
    with tempfile.NamedTemporaryFile(dir=path.parent) as draft:
        draft.write(content)
        draft.flush()
        os.fsync(draft.fileno())
        with suppress(FileExistsError):
            path.hardlink_to(draft.name)
