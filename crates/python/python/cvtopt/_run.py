"""Running a command in the native module, and passing on what it has to say."""

from __future__ import annotations

import logging
import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from . import _native
from ._options import Style, to_native
from ._progress import progress


class CvtoptWarning(UserWarning):
    """A guarantee is unmet, a run did not converge, an input was repaired, or a mesh may not suit its solver."""


def tell(messages: Iterable[tuple[str, bool]], quiet: bool, depth: int = 1) -> None:
    """Passes on warnings and notes. Warnings point at the user, who is `depth` calls above the caller."""
    for text, is_warning in messages:
        if is_warning:
            warnings.warn(text, CvtoptWarning, stacklevel=depth + 2)
        elif not quiet:
            logging.getLogger("cvtopt").warning(text)


def check_names(options: Mapping[str, Any], known: type) -> None:
    """Refuses a keyword that the TypedDict `known` does not have."""
    if unknown := options.keys() - known.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument '{min(unknown)}'")


def _log(line: str) -> None:
    print(line, file=sys.stderr)


def run(command: str, options: Mapping[str, Any]) -> tuple[_native.Outcome, dict[str, object], bool]:
    """Gives the outcome, the style of its pictures, and `quiet`. Call it straight from a public function."""
    keywords = to_native(options)
    quiet = bool(keywords.pop("quiet", False))
    threads = keywords.pop("threads", None)
    verbose = keywords.pop("verbose", None) or 0
    # The lines of events would tear the line of progress.
    with progress(quiet or bool(verbose)) as show:
        outcome, messages = _native.run(command, keywords, threads=threads, verbose=verbose, progress=show, log=_log)
    if (shortfall := outcome.shortfall()) is not None:
        messages.append((shortfall, True))
    tell(messages, quiet, depth=2)
    style = {name: keywords[name] for name in Style.__annotations__ if keywords.get(name) is not None}
    return outcome, style, quiet
