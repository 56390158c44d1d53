"""Equal dots that have an image's tone."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ._cells import Cells
from ._options import DomainOptions, FilePath, RunOptions
from ._run import check_names, run

if TYPE_CHECKING:
    from typing_extensions import Unpack


class StippleOptions(DomainOptions, RunOptions, total=False):
    """The options of `cvtopt stipple`, with underscores for hyphens. None is an option that is not given."""

    dot_size: float | None
    picture_size: int | None


class Stipple(Cells):
    """Dots, which are the `sites`, in an order that gives a pen little way to go."""

    @property
    def dot_size(self) -> float:
        """The dots' diameter, in the image's pixels."""
        return float(self.summary["dot_size"])


def stipple(image: FilePath | ArrayLike, n: int, **options: Unpack[StippleOptions]) -> Stipple:
    """Places `n` dots, as many in any patch as it is dark. The keywords are the options of `cvtopt stipple`.

    `image` is a path, a Pillow image, or a 2-D array of darkness from 0 to 1 whose first row is the top.
    """
    check_names(options, StippleOptions)
    return Stipple(*run("stipple", {**options, "image": image, "n": n}))
