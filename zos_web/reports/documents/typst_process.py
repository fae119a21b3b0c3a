"""Runs Typst in a process of its own: a long document takes hundreds of megabytes, which Typst never gives back."""

import contextlib
import pickle
import resource
import sys

import typst


def main() -> None:
    memory, source, options = pickle.load(sys.stdin.buffer)
    for limit, size in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_DATA, memory)):
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(limit, (size, size))
    pickle.dump(typst.compile(source, **options), sys.stdout.buffer)


if __name__ == "__main__":
    main()
