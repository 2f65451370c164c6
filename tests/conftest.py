import hypothesis
import numpy as np
import pytest

import psc

hypothesis.settings.register_profile(
    "psc", derandomize=True, max_examples=40, deadline=None, database=None
)
hypothesis.settings.load_profile("psc")


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def Y():
    return psc.datasets.noisy_frames(40, N=9, n=4, k=2, noise=0.5, random_state=0)[0]


@pytest.fixture
def model(Y):
    return psc.PSC(4).fit(Y)
