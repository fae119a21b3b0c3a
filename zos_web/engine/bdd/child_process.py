"""Runs the work on a large diagram in a process of its own.

OxiDD cannot be interrupted, and recurses once a level on the caller's stack. A process can be ended on time,
gets a stack to fit, and gives its memory back.
"""

import gc
import os
import pickle
import sys
import tempfile
import threading
from collections.abc import Callable
from typing import IO, Any, TypeVar, cast

from zos_web.engine.budget import Budget, OverBudget

T = TypeVar("T")
_STACK, _STACK_PER_LEVEL = 16 << 20, 4096  # bytes
_NO_MEMORY = 3  # the child's status


def run_in_child(budget: Budget, levels: int, function: Callable[..., T], *arguments: Any) -> T:
    import select
    import subprocess  # small models never come here, and start sooner without these

    command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
    pipe = subprocess.PIPE
    with (
        tempfile.TemporaryDirectory(prefix="zos-") as folder,  # a child that is killed cannot clear up
        subprocess.Popen(
            command,
            bufsize=0,
            stdin=pipe,
            stdout=pipe,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1", "TMPDIR": folder},
            start_new_session=True,  # Ctrl-C reaches only the parent, which then ends the child
        ) as child,
    ):
        requests, answers = cast(IO[bytes], child.stdin), cast(IO[bytes], child.stdout)
        try:
            request = memoryview(pickle.dumps((levels, function, arguments)))
            while request:
                request = request[requests.write(request) :]
            while not select.select([answers], [], [], 0.05)[0]:
                budget.check()
            answer, status = answers.read(), child.wait()
        finally:
            child.kill()
    if status < 0 or status == _NO_MEMORY:  # a signal too is how it ends when memory runs out
        raise OverBudget
    if status:
        raise RuntimeError(f"the diagram process failed with status {status}")
    return cast(T, pickle.loads(answer))


def serve() -> None:
    gc.disable()  # it would walk millions of nodes again and again, and the process ends with its one task
    levels, function, arguments = pickle.load(sys.stdin.buffer)

    def work() -> None:
        try:
            pickle.dump(function(*arguments), sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
            sys.stdout.flush()
        except MemoryError:
            os._exit(_NO_MEMORY)
        except BaseException as error:
            sys.excepthook(type(error), error, error.__traceback__)
            os._exit(1)
        os._exit(0)

    sys.setrecursionlimit(1000 + 4 * levels)
    threading.stack_size(_STACK + _STACK_PER_LEVEL * levels)
    try:
        threading.Thread(target=work, daemon=True).start()
    except RuntimeError:  # no room for its stack
        os._exit(_NO_MEMORY)
    sys.stdin.buffer.read()  # returns when the parent is gone, however it died
    os._exit(1)
