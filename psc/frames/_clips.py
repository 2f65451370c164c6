"""Frames from the clips of a video."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from psc._data.alignment import any_labelled
from psc._data.arguments import check_choice, check_integer
from psc._data.arrays import as_array, as_finite, as_samples, as_sliceable, rank_tolerance
from psc._data.feedback import progress
from psc._data.memory import explaining_memory, require_memory
from psc._kernels.products import Array
from psc.frames._sets import leading_frame


# For type checkers: what is returned depends on `return_starts`.
@overload
def from_video(
    video: ArrayLike,
    k: int = ...,
    *,
    window: int = ...,
    step: int = ...,
    degenerate: str = ...,
    return_starts: Literal[False] = ...,
    verbose: bool = ...,
) -> Array: ...
@overload
def from_video(
    video: ArrayLike,
    k: int = ...,
    *,
    window: int = ...,
    step: int = ...,
    degenerate: str = ...,
    return_starts: Literal[True],
    verbose: bool = ...,
) -> tuple[Array, Array]: ...
@overload
def from_video(
    video: ArrayLike,
    k: int = ...,
    *,
    window: int = ...,
    step: int = ...,
    degenerate: str = ...,
    return_starts: bool,
    verbose: bool = ...,
) -> Array | tuple[Array, Array]: ...
@explaining_memory()
def from_video(
    video: ArrayLike,
    k: int = 4,
    *,
    window: int = 8,
    step: int = 4,
    degenerate: str = "raise",
    return_starts: bool = False,
    verbose: bool = False,
) -> Array | tuple[Array, Array]:
    """One frame for each clip of a grey video ``(T, height, width)``, as in the paper.

    The mean image is removed, a clip of `window` images starts every `step` images, and its k
    leading singular vectors are its frame. N is height times width. The video is read twice, a
    window at a time, so it may be a memory map, an HDF5 dataset or a Dask array.

    A clip that does not settle k directions, as in a pause, is an error, or is left out if
    `degenerate` is "skip". `return_starts` also returns the index of each clip's first image.
    `verbose` shows progress bars.
    """
    images, shape = _as_images(video)
    window = check_integer(window, "window", 1)
    k = check_integer(k, "k", 1, window, " (the window)")
    check_choice(degenerate, "degenerate", ("raise", "skip"))
    starts = range(0, shape[0] - window + 1, check_integer(step, "step", 1))
    if not starts:
        raise ValueError(f"The video is too short: {shape[0]} images, for clips of {window}.")
    N = shape[1] * shape[2]
    require_memory((len(starts), N, k), "The clips' frames")
    require_memory((window, N), "One clip")
    mean, tolerance, largest = _mean_and_noise(images, shape, window, verbose)

    frames = np.empty((len(starts), N, k), mean.dtype)
    kept: list[int] = []
    fault = None
    with progress(verbose, "Finding frames", "clips", len(starts)) as bar:
        for t in starts:
            clip = np.array([_pixels(x, i, shape) for i, x in _read(images, t, t + window)])
            try:
                label = f"The clip at image {t}"
                frames[len(kept)] = leading_frame(clip - mean, k, tolerance, largest, label)
                kept.append(t)
            except ValueError as error:
                fault = fault or str(error)
            if fault and kept and degenerate == "raise":  # skipping helps only if a clip is left
                raise ValueError(
                    f'{fault} If the video pauses there, pass degenerate="skip" to leave out '
                    "such clips, and return_starts=True to see which are kept."
                )
            bar.update()
    if not kept:
        raise ValueError(
            f"Every clip is degenerate, so to skip them would leave none. {fault} "
            "If the video moves at all, try a smaller k or a longer window."
        )
    frames = frames[: len(kept)]
    return (frames, np.array(kept)) if return_starts else frames


def _as_images(video: Any) -> tuple[Any, tuple[int, ...]]:
    """Something to slice images from, and its shape. What is on disk stays there."""
    if isinstance(video, str | bytes | os.PathLike):
        raise TypeError(
            "video must be an array of images, not a path. "
            f"Read the file first: psc.frames.read_video({os.fsdecode(video)!r})."
        )
    video = as_samples(video, "video")
    if isinstance(video, list | tuple) and video and not any_labelled(video):
        shape = (len(video), *as_array(video[0], "Image 0 of video").shape)
    else:
        video = as_sliceable(video, "video")
        shape = tuple(video.shape)
    if len(shape) != 3:
        raise ValueError(
            f"video must be grey, of shape (T, height, width), not {shape}. "
            "For colour, average over the channels."
        )
    if 0 in shape:
        raise ValueError(f"video is empty: its shape is {shape}.")
    return video, shape


def _read(images: Any, start: int, stop: int) -> Iterator[tuple[int, Any]]:
    """The images from `start` to `stop`, fetched in one slice, each with its index."""
    block = images[start:stop]
    if hasattr(block, "compute"):  # Dask; np.asarray would drop a mask
        block = block.compute()
    return enumerate(block if isinstance(block, list | tuple) else np.asanyarray(block), start)


def _pixels(image: Any, index: int, shape: tuple[int, ...]) -> Array:
    array = as_finite(image, f"Image {index} of video")
    if array.shape != shape[1:]:
        raise ValueError(f"video is ragged: image {index} is {array.shape}, not {shape[1:]}.")
    return array.ravel()


def _mean_and_noise(
    images: Any, shape: tuple[int, ...], window: int, verbose: bool
) -> tuple[Array, float, float]:
    """The mean image, the share of a value that may be only rounding, and the largest value."""
    total, largest, tolerance = np.zeros(shape[1] * shape[2]), 0.0, 0.0
    with progress(verbose, "Mean image", "images", shape[0]) as bar:
        for start in range(0, shape[0], window):
            for index, image in _read(images, start, min(start + window, shape[0])):
                pixels = _pixels(image, index, shape)
                total = total + pixels
                largest = max(largest, np.abs(pixels).max())
                tolerance = max(tolerance, rank_tolerance(np.asarray(image)))
                bar.update()
    return total / shape[0], tolerance, largest
