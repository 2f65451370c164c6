"""The video files that a lesson writes, read back by the library."""

import numpy as np
import pytest

from psc import frames
from psc.course.video import write_video
from psc.datasets import stick_figure_video


@pytest.mark.parametrize("suffix", ["avi", "mp4", "mkv"])
def test_reading_a_video_file(tmp_path, suffix):
    path, video = tmp_path / f"clip é.{suffix}", stick_figure_video("wave", 80, random_state=0)
    with pytest.raises(FileNotFoundError, match="no video file"):
        frames.read_video(path)
    write_video(path, video)
    assert np.abs(frames.read_video(path) / 255 - video).mean() < 0.01
    assert frames.read_video(path, size=(36, 45)).shape == (80, 36, 45)
    whole = path.read_bytes()
    for content in (b"", b"not a video", whole[: len(whole) // 2], whole[: len(whole) * 3 // 4]):
        path.write_bytes(content)
        with pytest.raises(ValueError, match="corrupt"):
            frames.read_video(path)
