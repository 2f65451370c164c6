"""From one of PyAV's decoded images to a grey array, the right way up."""

from typing import Any

import numpy as np
from scipy.ndimage import rotate

from psc._kernels.products import Array

Size = tuple[int, int] | None
_UNSPECIFIED = 2


def upright_grey(image: Any, size: Size) -> Array:
    """The image as a player shows it. Phones record a turn or a mirror, and do not apply it."""
    (a, b), (c, d) = _display_matrix(image)
    clockwise = np.degrees(np.arctan2(b, a))
    if abs(clockwise - 90 * round(clockwise / 90)) > 1:  # FFmpeg keeps the shape, and never mirrors
        grey = rotate(_grey(image, None), -clockwise, reshape=False, order=1)
        return _rescale(grey, size)
    if abs(b) > abs(a):
        grey, across, down = _grey(image, size and (size[1], size[0])).T, c, b
    else:
        grey, across, down = _grey(image, size), a, d
    return grey[:: -1 if down < 0 else 1, :: -1 if across < 0 else 1]


def _display_matrix(image: Any) -> Array:
    """[[a, b], [c, d]], which shows the stored point (x, y) at (a x + c y, b x + d y)."""
    from av.sidedata import sidedata

    # image.side_data would make a reference cycle, and so keep decoded images in memory.
    side_data: Any = sidedata.SideDataContainer
    data = side_data(image).get("DISPLAYMATRIX")
    if data is None:
        return np.eye(2)
    matrix = np.frombuffer(bytes(data), np.int32).reshape(3, 3)[:2, :2].astype(float)
    stretch = np.linalg.norm(matrix, axis=0)
    return matrix / stretch if stretch.all() else np.eye(2)


def _grey(image: Any, size: Size) -> Array:
    layout = image.format
    if not layout.is_rgb:  # brightness is stored as such, and FFmpeg refuses some colour matrices
        image.colorspace = _UNSPECIFIED
    bits = layout.bits_per_pixel if "bayer" in layout.name else layout.components[0].bits
    if bits > 8:
        return _rescale(_counts(image, min(bits, 16)), size)
    height, width = size or (None, None)
    return image.reformat(width, height, "gray", interpolation="AREA").to_ndarray()


def _counts(image: Any, bits: int) -> Array:
    """The brightness of a deep image, from 0 to 2**bits - 1."""
    name = image.format.name
    if name.startswith(("gray", "yuv")) and "f" not in name:  # stored as a plane of integers
        plane = image.planes[0]
        counts = np.frombuffer(plane, ">u2" if image.format.is_big_endian else "<u2")
        return counts.reshape(image.height, -1)[:, : image.width].astype(np.uint16)
    return image.reformat(format="gray16le").to_ndarray() >> (16 - bits)


def _rescale(grey: Array, size: Size) -> Array:
    from av import VideoFrame

    if size is None:
        return grey
    image = VideoFrame.from_ndarray(grey, format="gray" if grey.itemsize == 1 else "gray16le")
    return image.reformat(size[1], size[0], interpolation="AREA").to_ndarray()
