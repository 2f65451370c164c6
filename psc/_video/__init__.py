"""Reading a video file, with PyAV."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from psc._data.arguments import check_integer
from psc._data.feedback import progress
from psc._data.memory import require_memory
from psc._kernels.products import Array
from psc._video.images import Size, upright_grey
from psc._video.lengths import survey


def read_video(
    path: str | os.PathLike[str],
    *,
    size: tuple[int, int] | None = None,
    partial: bool = False,
    verbose: bool = False,
) -> Array:
    """A video file (AVI, MP4, or whatever FFmpeg reads) as grey images ``(T, height, width)``.

    The images are trimmed, turned and mirrored as the file asks, and each comes once, however long
    it is shown. They are uint8, or the file's own counts as uint16 if it has more than 8 bits.
    `size` rescales each to (height, width); without it, pixels that are not square stay so.

    A file that is known to be cut off or damaged is refused, unless `partial` asks for what is
    there. `verbose` shows a progress bar. Needs PyAV, which the extra ``video`` installs.
    """
    try:
        import av
    except ImportError as error:
        raise ImportError("read_video needs PyAV: pip install av") from error
    if not Path(path).is_file():
        raise FileNotFoundError(f"There is no video file at {path}.")
    if size is not None:
        if np.shape(size) != (2,):
            raise ValueError(f"size must be (height, width), not {size!r}.")
        height, width = (check_integer(side, "Each side of size", 1) for side in size)
        size = height, width
    file = Path(path).resolve()
    # Tags need not be UTF-8. Before version 19, PyAV has to be told so.
    options: Any = {"metadata_errors": "replace"} if int(av.__version__.split(".")[0]) < 19 else {}
    try:
        with av.open(str(file), **options) as container:
            count, cut_off = survey(file, container, _video_track(container, path))
        with av.open(str(file), **options) as container:
            images = _decode(container, _video_track(container, path))
            video, damaged = _collect(images, count, size, verbose)
    except av.FFmpegError as error:
        raise ValueError(
            f"{path} is cut off, corrupt, or not a video: {error.strerror}."
        ) from error
    if not len(video):
        raise ValueError(f"{path} is cut off or corrupt: it has no image that can be read.")
    if not partial and (cut_off or len(video) in damaged):
        raise ValueError(
            f"{path} is cut off or corrupt, and only {len(video)} images can be read. "
            "Pass partial=True to read what is there."
        )
    if damaged and not partial:
        place = max(damaged[0] - 1, 0)
        raise ValueError(
            f"{path} is corrupt near image {place}: images may be missing or spoilt. "
            "Pass partial=True to read what is there."
        )
    return video


def _video_track(container: Any, path: str | os.PathLike[str]) -> Any:
    """The first track of moving images. FFmpeg lists cover art as video too."""
    for stream in container.streams.video:
        if stream.disposition & stream.disposition.attached_pic:
            continue
        if stream.codec_context is None:
            raise ValueError(f"{path} is corrupt, or PyAV has no decoder for its video.")
        return stream
    raise ValueError(f"{path} has no video track.")


def _decode(container: Any, stream: Any) -> Iterator[Any]:
    """Each of PyAV's images in turn, and None after each sign of damage."""
    from av import FFmpegError

    ends_badly, last, has_begun = False, None, False
    try:
        for packet in container.demux(stream):
            if packet.size == 0:  # it stands for a repeated image, or for the end
                continue
            ends_badly, last = False, packet.pts
            has_begun |= packet.is_keyframe  # a recording may well begin between two key images
            try:
                images, ends_badly = packet.decode(), packet.is_corrupt
            except FFmpegError:  # like a player, go on to the next packet
                images, ends_badly = [], True
            if ends_badly and has_begun:
                yield None
            for image in images:
                yield from (image, None) if image.is_corrupt else (image,)
                ends_badly |= image.is_corrupt and image.pts == last
    except FFmpegError:  # the container itself breaks off
        ends_badly = True
    with suppress(FFmpegError):
        for image in stream.decode(None):  # the decoder holds a few back, to put them in order
            yield image
            ends_badly |= image.is_corrupt
    if ends_badly:
        yield None


def _collect(
    images: Iterator[Any], expected: int, size: Size, verbose: bool
) -> tuple[Array, list[int]]:
    """The images in one array, and how many had been read at each sign of damage."""
    video: Array = np.empty(0)
    count, damaged = 0, []
    with progress(verbose, "Reading video", "images", expected) as bar:
        for image in images:
            if image is None:
                damaged.append(count)
                continue
            grey = upright_grey(image, size)
            if count == 0:
                with _room_for(max(expected, 1), grey):
                    video = np.empty((max(expected, 1), *grey.shape), grey.dtype)
            _check_like_the_first(grey, video[0], count)
            if count == len(video):  # a few codecs put several images in one packet
                with _room_for(count + 16, grey):
                    video.resize((count + 16, *grey.shape), refcheck=False)
            video[count] = grey
            count += 1
            bar.update()
    video.resize((count, *video.shape[1:]), refcheck=False)  # in place, so with no second copy
    return video, damaged


@contextmanager
def _room_for(count: int, image: Array) -> Iterator[None]:
    """Give the same advice whether the guard refuses, or the allocation does, as on Windows."""
    try:
        require_memory((count, *image.shape), "The video", image.dtype)
        yield
    except MemoryError:
        raise MemoryError(
            f"The video, {count:,} images of shape {image.shape}, needs "
            f"{count * image.nbytes / 1e9:,.1f} GB, which is more memory than there is. "
            "Pass a smaller size=(height, width)."
        ) from None


def _check_like_the_first(image: Array, first: Array, index: int) -> None:
    if image.shape != first.shape:
        raise ValueError(
            f"The video changes size at image {index}, from {first.shape} to {image.shape}. "
            f"Pass size={first.shape} to rescale every image."
        )
    if image.dtype != first.dtype:
        raise ValueError(
            f"The video changes from {first.dtype} to {image.dtype} at image {index}. "
            "Convert it to one depth: ffmpeg -i VIDEO -c:v ffv1 -pix_fmt gray16le new.mkv"
        )
