"""Video files as cameras, phones and editors leave them, and video that does not fit in memory."""

import pickle
import struct
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from oracles import peak_bytes

import psc
from psc.frames import from_video, read_video

av = pytest.importorskip("av")


def speckle(count=30, height=32, width=48):
    return np.random.default_rng(0).integers(0, 256, (count, height, width), dtype="u1")


def encode(path, images, codec="mpeg4", *, rate=25, layout=None, muxer=None, **options):
    """Save grey arrays, or PyAV's own images."""
    images = [
        av.VideoFrame.from_ndarray(x, "gray") if isinstance(x, np.ndarray) else x for x in images
    ]
    with av.open(str(path), "w", options=muxer) as file:
        file.metadata["title"] = "title?"
        track = file.add_stream(codec, rate=rate, options=options)
        track.height, track.width = images[0].height, images[0].width
        track.pix_fmt = layout or "yuv420p"
        for image in [*images, None]:
            file.mux(track.encode(image))
    return path


def copy_packets(source, target):
    with av.open(str(source)) as old, av.open(str(target), "w") as new:
        track = new.add_stream_from_template(old.streams.video[0])
        track.time_base = old.streams.video[0].time_base
        track.codec_context.time_base = Fraction(1, 25)
        for packet in old.demux():
            if packet.size:
                packet.stream = track
                new.mux(packet)
    return target


def overwrite(path, marker, offset, new):
    raw = bytearray(path.read_bytes())
    at = raw.rindex(marker) + offset
    raw[at : at + len(new)] = new
    path.write_bytes(raw)


def set_display_matrix(path, a, b, c, d):
    overwrite(path, b"tkhd", 44, struct.pack(">5i", *(round(x * 2**16) for x in (a, b, 0, c, d))))


def packet_places(path):
    with av.open(str(path)) as file:
        return [(packet.pos, packet.size) for packet in file.demux() if packet.size]


@pytest.mark.parametrize("swap", [False, True])
@pytest.mark.parametrize("first", [1, -1])
@pytest.mark.parametrize("second", [1, -1])
def test_every_turn_and_mirror_is_applied(tmp_path, swap, first, second):
    path = encode(tmp_path / "a.mp4", speckle(3))
    stored = read_video(path)
    a, b, c, d = (0, first, second, 0) if swap else (first, 0, 0, second)
    set_display_matrix(path, a, b, c, d)
    y, x = np.indices(stored.shape[1:])
    row, column = b * x + d * y, a * x + c * y
    shown = read_video(path)
    assert_array_equal(shown[:, row - row.min(), column - column.min()], stored)
    assert read_video(path, size=(8, 20)).shape == (3, 8, 20)


def test_a_slant_is_applied(tmp_path):
    video = np.zeros((2, 64, 64), "u1")
    video[:, 30:34, 50:54] = 255  # 20 to the right of the middle
    path = encode(tmp_path / "a.mp4", video)
    set_display_matrix(path, 0.8, 0.6, -0.6, 0.8)
    assert_allclose(np.argwhere(read_video(path)[0] > 128).mean(axis=0), [43.5, 47.5], atol=0.5)


@pytest.mark.parametrize(("start", "count"), [(0, 10), (13, 10), (20, 10)])
def test_an_edit_list_trims(tmp_path, start, count):
    path = encode(tmp_path / "a.mp4", speckle(), g="5")
    whole = read_video(path)
    overwrite(path, b"elst", 12, struct.pack(">II", 40 * count, 512 * start))
    assert_array_equal(read_video(path), whole[start : start + count])


@pytest.mark.parametrize("suffix", ["avi", "mkv", "mov", "nut", "ts"])
def test_remuxing_changes_nothing(tmp_path, suffix):
    path = encode(tmp_path / "a.mp4", speckle(), "mpeg2video")
    assert_array_equal(read_video(copy_packets(path, tmp_path / f"b.{suffix}")), read_video(path))


@pytest.mark.parametrize("name", ["mpeg4.avi", "mpeg4.mp4", "mpeg4.mkv", "flv.flv", "wmv2.wmv"])
def test_a_time_lapse_is_whole(tmp_path, name):
    path = encode(tmp_path / name, speckle(5), name.split(".")[0], rate=Fraction(1, 10))
    assert len(read_video(path)) == 5


@pytest.mark.parametrize("suffix", ["avi", "mp4", "mkv"])
def test_tags_need_not_be_utf8(tmp_path, suffix):
    path = encode(tmp_path / f"a.{suffix}", speckle(4))
    before = read_video(path)
    overwrite(path, b"title?", 5, b"\xff")
    assert_array_equal(read_video(path), before)


@pytest.mark.parametrize("matrix", ["YCgCo", "bt2020c", "bt2020nc", "bt709"])
@pytest.mark.parametrize("size", [None, (16, 24)])
def test_the_colour_matrix_does_not_change_the_brightness(tmp_path, matrix, size):
    tag = {"x264-params": f"colormatrix={matrix}"}
    tagged = encode(tmp_path / "tagged.mp4", speckle(5), "libx264", qp="0", **tag)
    plain = encode(tmp_path / "plain.mp4", speckle(5), "libx264", qp="0")
    assert_array_equal(read_video(tagged, size=size), read_video(plain, size=size))


def test_pixels_that_are_not_square_stay_as_stored(tmp_path):
    path = encode(tmp_path / "a.mp4", speckle(3), aspect="2/1")
    with av.open(str(path)) as file:
        assert file.streams.video[0].sample_aspect_ratio == 2
    assert read_video(path).shape == (3, 32, 48)


def test_cover_art_is_no_video(tmp_path):
    path = encode(tmp_path / "a.png", speckle(1), "png", layout="gray")
    picture = b"\0image/png\0\3\0" + path.read_bytes()
    tag = b"APIC" + struct.pack(">IH", len(picture), 0) + picture
    song = tmp_path / "song.mp3"
    header = b"ID3\3\0\0\0\0" + bytes(divmod(len(tag), 128))
    song.write_bytes(header + tag + (b"\xff\xfb\x90\0" + bytes(413)) * 20)
    with av.open(str(song)) as file:
        assert len(file.streams.video) == 1
    with pytest.raises(ValueError, match="no video track"):
        read_video(song)


def deep_image(counts, layout):
    image = av.VideoFrame(counts.shape[1], counts.shape[0], layout)
    for plane in image.planes:
        padded = np.zeros((plane.height, plane.line_size // 2), "<u2")
        padded[:, : plane.width] = counts[: plane.height, : plane.width]
        plane.update(padded.tobytes())
    return image


@pytest.mark.parametrize("family", ["gray", "yuv420p", "yuv444p", "gbrp"])
@pytest.mark.parametrize("bits", [10, 12, 16])
def test_deep_video_keeps_its_counts(tmp_path, family, bits):
    layout = f"{family}{bits}le"
    counts = np.random.default_rng(0).integers(0, 2**bits, (3, 20, 26), dtype="u2")
    counts[2] = 777
    path = encode(
        tmp_path / "a.mkv", [deep_image(x, layout) for x in counts], "ffv1", layout=layout
    )
    video = read_video(path)
    assert video.dtype == np.uint16
    assert_allclose(video, counts, atol=2**bits / 200 if family == "gbrp" else 0, rtol=0)
    assert_allclose(read_video(path, size=(10, 13))[2], video[2, :10, :13], atol=1)


CONTAINERS = [
    ("a.avi", "mpeg4", None),
    ("a.mp4", "mpeg4", {"movflags": "faststart"}),
    ("a.mp4", "mpeg4", {"movflags": "frag_keyframe+empty_moov"}),
    ("a.mkv", "mpeg4", None),
    ("a.flv", "flv", None),
    ("a.wmv", "wmv2", None),
    ("a.ivf", "libvpx", None),
]


@pytest.mark.parametrize(("name", "codec", "muxer"), CONTAINERS)
@pytest.mark.parametrize("into", [0, 0.5])
def test_a_cut_is_refused_unless_asked_for(tmp_path, name, codec, muxer, into):
    path = encode(tmp_path / name, speckle(), codec, muxer=muxer)
    whole = read_video(path)
    position, length = packet_places(path)[27]
    path.write_bytes(path.read_bytes()[: position + int(into * length)])
    with pytest.raises(ValueError, match="cut off.*partial=True"):
        read_video(path)
    part = read_video(path, partial=True)
    assert 20 <= len(part) < 30
    assert_array_equal(part[:-1], whole[: len(part) - 1])


@pytest.mark.parametrize(("name", "codec"), [("a.ts", "mpeg2video"), ("a.y4m", "rawvideo")])
def test_a_cut_shows_in_the_last_piece_where_no_length_is_recorded(tmp_path, name, codec):
    path = encode(tmp_path / name, speckle(), codec)
    assert len(read_video(path)) == 30
    path.write_bytes(path.read_bytes()[: packet_places(path)[20][0] + 50])
    with pytest.raises(ValueError, match="partial=True"):
        read_video(path)


@pytest.mark.parametrize(("name", "codec", "muxer"), CONTAINERS[:2] + CONTAINERS[3:5])
def test_a_download_that_ends_in_zeros_is_refused(tmp_path, name, codec, muxer):
    path = encode(tmp_path / name, speckle(), codec, muxer=muxer)
    raw = path.read_bytes()
    path.write_bytes(raw[: len(raw) // 2].ljust(len(raw), b"\0"))
    with pytest.raises(ValueError, match="partial=True"):
        read_video(path)


@pytest.mark.parametrize("suffix", ["avi", "mkv"])
def test_only_the_images_need_be_whole(tmp_path, suffix):
    path = encode(tmp_path / f"a.{suffix}", speckle())
    raw, whole = path.read_bytes(), read_video(path)
    for content in (raw[:-5], raw + b"something appended"):
        path.write_bytes(content)
        assert_array_equal(read_video(path), whole)


@pytest.mark.parametrize("place", [0, 10])
def test_damage_before_the_end_is_refused_unless_asked_for(tmp_path, place):
    path = encode(tmp_path / "a.mov", speckle(), "png", layout="gray")
    position, length = packet_places(path)[place]
    raw = bytearray(path.read_bytes())
    raw[position : position + length] = bytes(length)
    path.write_bytes(raw)
    with pytest.raises(ValueError, match=f"corrupt near image {max(place - 1, 0)}.*partial=True"):
        read_video(path)
    assert_array_equal(read_video(path, partial=True), np.delete(speckle(), place, axis=0))


def test_an_avi_that_has_lost_the_start_of_its_images_is_refused(tmp_path):
    path = encode(tmp_path / "a.avi", speckle(), "mjpeg", layout="yuvj420p")
    overwrite(path, b"movi", -8, bytes(2000))
    with pytest.raises(ValueError, match="partial=True"):
        read_video(path)


def test_a_gap_in_a_transport_stream_is_refused_and_a_late_start_is_not(tmp_path):
    path = encode(tmp_path / "a.ts", speckle(60), "libx264", g="10")
    raw, places = path.read_bytes(), packet_places(path)
    path.write_bytes(raw[: places[19][0]] + raw[places[22][0] :])
    with pytest.raises(ValueError, match="partial=True"):
        read_video(path)
    path.write_bytes(raw[: places[0][0]] + raw[places[3][0] :])
    assert 45 <= len(read_video(path)) < 60


@pytest.mark.parametrize("into", [0, 100])
def test_a_cut_in_an_ogg_file_is_refused(tmp_path, into):
    path = encode(tmp_path / "a.ogv", speckle(90), "libvpx")
    assert len(read_video(path)) == 90
    raw = path.read_bytes()
    path.write_bytes(raw[: raw.rindex(b"OggS") + into])
    with pytest.raises(ValueError, match="partial=True"):
        read_video(path)
    assert 0 < len(read_video(path, partial=True)) < 90


def test_a_change_of_size_is_named_and_cured(tmp_path):
    parts = [
        encode(tmp_path / "a.mjpeg", speckle(5, side, 48), "mjpeg", layout="yuvj420p").read_bytes()
        for side in (32, 16)
    ]
    path = tmp_path / "joined.mjpeg"
    path.write_bytes(b"".join(parts))
    with pytest.raises(ValueError, match=r"changes size at image 5.*size=\(32, 48\)"):
        read_video(path)
    assert read_video(path, size=(32, 48)).shape == (10, 32, 48)


def test_a_refused_allocation_gets_the_guards_advice(tmp_path, monkeypatch):
    monkeypatch.setattr("psc._video.require_memory", lambda *_: None)  # as on Windows
    monkeypatch.setattr("psc._video.survey", lambda *_: (10**15, False))
    with pytest.raises(MemoryError, match="smaller size"):
        read_video(encode(tmp_path / "a.mkv", speckle()))


def test_the_memory_guard_counts_for_itself(tmp_path, monkeypatch):
    def one_megabyte(shape, what, dtype):
        if dtype.itemsize * np.prod(shape) > 1e6:
            raise MemoryError

    monkeypatch.setattr("psc._video.require_memory", one_megabyte)
    path = encode(tmp_path / "a.mkv", speckle())  # Matroska has no count
    with pytest.raises(MemoryError, match="30 images.*smaller size"):
        read_video(path, size=(200, 200))
    path = encode(tmp_path / "a.avi", speckle())
    overwrite(path, b"strh", 40, struct.pack("<I", 2**30))  # as when written to a pipe
    assert len(read_video(path)) == 30


@pytest.mark.skipif(sys.platform != "linux", reason="tracemalloc misses FFmpeg's memory")
def test_the_video_is_held_once(tmp_path):
    code = """
import sys, av, psc
def peak():
    return 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
before = peak()
video = psc.frames.read_video(sys.argv[1], size=(1000, 1000))
print((peak() - before) / video.nbytes)
"""
    path = encode(tmp_path / "a.mkv", speckle(100))
    assert float(subprocess.check_output([sys.executable, "-c", code, path])) < 1.4


def test_pickles_name_read_video_where_they_always_did():
    assert pickle.loads(b"cpsc._video\nread_video\n.") is read_video


def test_progress_is_shown_only_on_request(tmp_path, capsys):
    path = encode(tmp_path / "a.avi", speckle())
    from_video(read_video(path))
    assert capsys.readouterr().err == ""
    from_video(read_video(path, verbose=True), verbose=True)
    shown = capsys.readouterr().err
    assert all(word in shown for word in ("Reading video", "30/30", "Finding frames", "6/6"))


class OnDisk:
    """Offers a shape, a dtype and slices, and notes the longest slice."""

    def __init__(self, array):
        self.array, self.shape, self.dtype, self.longest = array, array.shape, array.dtype, 0

    def __getitem__(self, where):
        self.longest = max(self.longest, len(self.array[where]))
        return self.array[where]


def as_dask(video):
    return pytest.importorskip("dask.array").from_array(video, chunks=7, asarray=False)


def as_cell(video):
    cell = np.empty((1, len(video)), object)
    for index, image in enumerate(video):
        cell[0, index] = image
    return cell


ROUTES = [np.asanyarray, list, OnDisk, as_dask, as_cell]


@pytest.mark.parametrize("route", ROUTES)
def test_every_route_gives_the_same_frames(route):
    video = speckle(21, 5, 6)
    moving = (video - video.mean(axis=0)).reshape(21, 30)
    expected = [np.linalg.svd(moving[t : t + 8].T)[0][:, :4] for t in (0, 4, 8, 12)]
    assert psc.grassmann_distance(from_video(route(video)), expected).max() < 1e-10


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(
    ("bad", "word"), [(np.nan, "NaN"), (np.inf, "inf"), (np.ma.masked, "mask")]
)
def test_the_first_bad_image_is_named(route, bad, word):
    video = np.ma.array(speckle(21, 5, 6), float, mask=False)
    video[17, 4, 4], video[18, 0, 0], video[19, 0, 0] = bad, np.nan, np.ma.masked
    with pytest.raises(ValueError, match=f"Image 17 .*{word}"):
        from_video(route(video))


def test_video_is_read_a_window_at_a_time(tmp_path):
    source = OnDisk(speckle())
    from_video(source, window=6)
    assert source.longest == 6
    np.save(tmp_path / "a.npy", speckle(1000))
    video = np.load(tmp_path / "a.npy", mmap_mode="r")
    assert peak_bytes(lambda: from_video(video, step=500)) < video.nbytes / 2


def test_a_pause_can_be_skipped():
    video = speckle(40, 5, 6)
    video[12:22] = video[12]
    with pytest.raises(ValueError, match='clip at image 12 .*degenerate="skip"'):
        from_video(video)
    frames, starts = from_video(video, degenerate="skip", return_starts=True)
    assert starts.tolist() == [0, 4, 8, 20, 24, 28, 32]
    assert psc.grassmann_distance(frames[3], from_video(video, step=20)[1]) < 1e-10


@pytest.mark.parametrize("degenerate", ["raise", "skip"])
def test_a_still_video_is_not_told_to_skip(degenerate):
    with pytest.raises(ValueError, match="Every clip is degenerate"):
        from_video(speckle(1).repeat(20, axis=0), degenerate=degenerate)


def test_other_bad_input_is_refused_by_cause(tmp_path):
    for path in ("walk.avi", tmp_path / "walk.avi"):
        with pytest.raises(TypeError, match="read_video.*walk.avi"):
            from_video(path)
    with pytest.raises(ValueError, match="degenerate must be one of"):
        from_video(speckle(), degenerate="drop")
    with pytest.raises(ValueError, match="ragged: image 9"):
        from_video([*speckle(9), np.ones((48, 32))])
    with pytest.raises(ValueError, match="empty"):
        from_video(np.ones((9, 0, 4)))
