"""kombu's filesystem broker, made safe for several processes.

As it comes, a reader can pick up a message, or the table of queues, before it is written, and dies of the empty file.
It also takes a message by moving it to the temporary folder, which on another file system two readers can do at once.
"""

import time
import uuid
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem
from kombu.utils.json import dumps, loads

_DRAFT_LIFE = 60  # seconds


class Channel(filesystem.Channel):
    supports_fanout = False  # messages go straight to their queue, so no table is kept

    def _put(self, queue: str, message: Any, **_: Any) -> None:  # type: ignore[override]
        draft = Path(self.data_folder_out) / f"{time.time_ns()}_{uuid.uuid4()}.draft"
        try:
            draft.write_text(dumps(message))
            draft.rename(draft.with_suffix(f".{queue}.msg"))
        finally:
            draft.unlink(missing_ok=True)

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        """Any message will do, as each only says that there is work. It belongs to the reader that deletes it."""
        for path in Path(self.data_folder_in).iterdir():
            if path.name.endswith(f".{queue}.msg"):
                with suppress(FileNotFoundError, ValueError):  # another reader has it; a power cut emptied it
                    content = path.read_bytes()
                    path.unlink()
                    return loads(content.decode())
        raise Empty


class Transport(filesystem.Transport):
    Channel = Channel


def clear_drafts(folder: Path) -> None:
    """Those of writers that were killed."""
    for draft in folder.glob("*.draft"):
        with suppress(FileNotFoundError):
            if time.time() - draft.stat().st_mtime > _DRAFT_LIFE:
                draft.unlink()
