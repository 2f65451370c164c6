"""How many images a video file holds, and whether it was cut off.

The count and duration in a header are poor witnesses: trimming, remuxing or a slow rate puts them
at odds with a whole file. So where a container records its length in bytes, that decides.
"""

import struct
from pathlib import Path
from typing import Any, BinaryIO

_HEADER_BYTES = 2**16


def survey(path: Path, container: Any, stream: Any) -> tuple[int, bool]:
    """Without decoding: about how many images there are, and whether the file is cut off."""
    from av import FFmpegError

    count, seconds, last = 0, 0.0, None
    try:
        for packet in container.demux():
            if packet.size == 0:
                continue
            if packet.pts is not None:
                end = (packet.pts + (packet.duration or 0)) * packet.time_base
                seconds = max(seconds, float(end))
            if packet.stream is stream:
                count += not packet.is_discard  # an edit list hides some images
                last = packet
    except FFmpegError:
        return count, True
    if last is None or last.is_corrupt:
        return count, True
    kind, total = container.format.name.split(",")[0], path.stat().st_size
    if kind == "avi" and count >= stream.frames > 0:  # all there, however oddly they are packed
        return count, False
    if kind in _LACKS_BYTES:
        with path.open("rb") as file:
            return count, _LACKS_BYTES[kind](file, total)
    if kind == "yuv4mpegpipe":  # FFmpeg drops an unfinished image without a word
        return count, last.pos + last.size < total
    if kind in ("ivf", "mxf", "rm"):  # for the other kinds, FFmpeg only estimates a duration
        one_image = seconds / max(count - 1, 1)
        slack = max(one_image, 0.5) if kind == "rm" else one_image  # RealMedia's is rough
        return count, seconds + slack < (container.duration or 0) / 1e6
    return count, False


def _mp4_lacks_bytes(file: BinaryIO, total: int) -> bool:
    """MP4 is a row of boxes, each headed by its length and name."""
    position, name = 0, b""
    while position + 8 <= total:
        file.seek(position)
        length, name = struct.unpack(">I4s", file.read(8))
        if length == 1:  # too long for four bytes
            length = int.from_bytes(file.read(8), "big")
        if length < 8:  # no length was recorded
            return False
        position += length
    return name == b"moof" or (position > total and name == b"mdat")  # mdat follows each moof


def _avi_lacks_bytes(file: BinaryIO, total: int) -> bool:
    """AVI is made of chunks, each headed by its name and length. The list movi has the images."""
    position, end = 0, total + 1  # until that list is found
    while position + 8 <= total:
        file.seek(position)
        name, length = struct.unpack("<4sI", file.read(8))
        if not name.replace(b" ", b"").isalnum():  # say, the zeros of an unfinished download
            break
        if name == b"LIST" and file.read(4) == b"movi":
            end = 0 if length == 0xFFFFFFFF else position + 8 + length  # all ones: unknown
        position += 12 if name in (b"RIFF", b"LIST") else 8 + length + length % 2  # in, or over
    return min(position, total) < end


def _matroska_lacks_bytes(file: BinaryIO, total: int) -> bool:
    """Matroska and WebM are made of elements, each headed by its name and length."""
    segment, cluster, cues, tags = 0x8538067, 0xF43B675, 0xC53BB6B, 0x254C367
    position, name, end = 0, None, None
    while position < min(total, end or total):
        file.seek(position)
        name, length = _matroska_number(file), _matroska_number(file)
        if name == 0:  # say, the zeros of an unfinished download
            return True
        position = file.tell()
        if name == segment and length is not None:
            end = position + length
        if name not in (segment, cluster):  # these hold other elements, so step inside
            position += length or 0
    return (end or position) > total and name not in (cues, tags)  # these follow the last image


def _matroska_number(file: BinaryIO) -> int | None:
    """Its first byte has a leading zero for each byte that follows. All ones mean unknown."""
    first = file.read(1)
    width = 9 - int.from_bytes(first, "big").bit_length()
    ones = 2 ** (7 * width) - 1
    number = int.from_bytes(first + file.read(width - 1), "big") & ones
    return None if number == ones else number


def _asf_lacks_bytes(file: BinaryIO, total: int) -> bool:
    """In ASF and WMV, this name and a length head the object that has the images."""
    name = bytes.fromhex("3626b2758e66cf11a6d900aa0062ce6c")
    header, _, rest = file.read(_HEADER_BYTES).partition(name)
    return len(header) + int.from_bytes(rest[:8], "little") > total


def _flv_lacks_bytes(file: BinaryIO, total: int) -> bool:
    """FLV has the file's length among its tags, and ends with its last piece's, never zero."""
    number = file.read(_HEADER_BYTES).partition(b"\x00\x08filesize\x00")[2][:8]
    length = struct.unpack(">d", number)[0] if len(number) == 8 else 0
    if not 4 <= length <= total:
        return length > total
    file.seek(int(length) - 4)
    return file.read(4) == bytes(4)


def _mpegts_lacks_bytes(file: BinaryIO, total: int) -> bool:
    """MPEG-TS records no length, but comes in pieces of 188 or 204 bytes that begin with G."""
    file.seek(max(total - 204, 0))
    tail = file.read()
    return b"G" not in (tail[:1], tail[-188:][:1])


def _ogg_lacks_bytes(file: BinaryIO, total: int) -> bool:
    """Ogg is a row of pages, each headed by its parts' lengths. The last has a flag to say so."""
    position, is_last = 0, False
    while len(header := file.read(27)) == 27 and header.startswith(b"OggS"):
        is_last = bool(header[5] & 4)
        position = file.seek(sum(file.read(header[26])), 1)
    return position > total or not is_last


_LACKS_BYTES = {
    "asf": _asf_lacks_bytes,
    "avi": _avi_lacks_bytes,
    "flv": _flv_lacks_bytes,
    "matroska": _matroska_lacks_bytes,
    "mov": _mp4_lacks_bytes,
    "mpegts": _mpegts_lacks_bytes,
    "ogg": _ogg_lacks_bytes,
}
