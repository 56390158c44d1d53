"""Pillow's images, which mean what their files mean."""

from __future__ import annotations

import importlib
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

_FULL = 65535
_TO_16_BITS = _FULL // 255
_LUMA = np.array([299, 587, 114])
_LUMA_SUM = 1000


def is_image(value: object) -> bool:
    pillow = sys.modules.get("PIL.Image")
    return pillow is not None and isinstance(value, pillow.Image)


def darkness(image: Any) -> NDArray[np.float64]:
    """One less the luma of the image, turned as its EXIF says and laid on white: to the bit as for a PNG."""
    image = importlib.import_module("PIL.ImageOps").exif_transpose(image)
    if image.mode == "F":
        raise ValueError("an image of floats has no white: pass numpy.asarray(image) to take its values as ρ")
    alpha: int | NDArray[np.int64]
    if image.mode.startswith("I"):
        ink = _LUMA_SUM * (_FULL - np.asarray(image, dtype=np.int64))
        alpha = _FULL
    else:
        channels = np.asarray(image.convert("RGBA"))
        ink = _LUMA_SUM * _FULL - _TO_16_BITS * (channels[..., :3] @ _LUMA)
        alpha = _TO_16_BITS * channels[..., 3].astype(np.int64)
    return np.asarray(ink * alpha / (_LUMA_SUM * _FULL * _FULL), dtype=np.float64)
