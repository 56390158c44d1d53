"""A line that follows a long job, in a terminal or a notebook."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress(quiet: bool) -> Iterator[Callable[[str], None] | None]:
    """Gives a function that redraws the line, or None if nobody is watching. The line is erased at the end."""
    stream = sys.stderr
    width = 0

    def show(line: str) -> None:
        nonlocal width
        stream.write(f"\r{line:<{width}}")
        stream.flush()
        width = max(width, len(line))

    try:
        yield show if not quiet and _is_watched() else None
    finally:
        if width:
            show("")
            stream.write("\r")


def _is_watched() -> bool:
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    is_terminal = getattr(sys.stderr, "isatty", lambda: False)
    return hasattr(shell, "kernel") or (not getattr(sys.stderr, "closed", False) and is_terminal())
