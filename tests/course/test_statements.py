"""What the lessons prove beyond the paper, at every size: a notebook tries only one."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.linalg import norm, svdvals
from numpy.testing import assert_allclose
from oracles import frames, path_length, polar, problems, span_gap, tangent_part
from scipy.integrate import solve_ivp
from scipy.linalg import null_space

import psc
from psc.course import publishing, rivals


def tangents(y):
    """Matrices that span the tangent space at y."""
    return tangent_part(y, np.eye(y.size).reshape(-1, *y.shape))


def at_address(alpha, x, D):
    values, Q = np.linalg.eigh(np.eye(D.shape[1]) - D.T @ D)
    return alpha @ x @ (Q * np.sqrt(values.clip(0))) @ Q.T + null_space(alpha.T) @ D


def angles(alpha, y):
    return np.arctan2(svdvals(y - alpha @ (alpha.T @ y))[::-1], svdvals(alpha.T @ y))


@settings(max_examples=10)
@given(problems(room=1))
def test_a_geodesic_that_sets_off_along_the_image_stays_in_it(p):
    def motion(t, state):
        y, v = state.reshape(2, *p.Y[0].shape)
        return np.ravel([v, -y @ (v.T @ v)])

    start = p.alpha @ np.array([p.X[0], np.mean(tangents(p.X[0]), axis=0) * 3])
    end = solve_ivp(motion, (0, 2), start.ravel(), rtol=1e-10, atol=1e-12).y[:, -1]
    y, acceleration = (state.reshape(start.shape) for state in (end, motion(2, end)))
    assert_allclose(polar(y[0]), y[0], atol=1e-7)
    assert_allclose(np.sum(tangents(y[0]) * acceleration[1], axis=(1, 2)), 0, atol=1e-7)
    assert span_gap(p.alpha, y[0]) < 1e-7


@given(problems(room=1))
def test_the_normals_and_the_images_tangents_fill_the_tangent_space(p):
    (N, n), k, y = p.alpha.shape, p.X.shape[2], p.alpha @ p.X[0]
    normals = null_space(p.alpha.T) @ np.eye((N - n) * k).reshape(-1, N - n, k)
    along = p.alpha @ tangents(p.X[0])
    assert_allclose(y.T @ normals, 0, atol=1e-12)
    assert_allclose(np.einsum("aij,bij", normals, along), 0, atol=1e-12)
    ranks = [np.linalg.matrix_rank(v.reshape(len(v), -1), 1e-9) for v in (tangents(y), along)]
    assert ranks[0] == ranks[1] + len(normals)


@given(problems(room=1))
def test_frames_of_the_domain_and_addresses_match_one_to_one(p):
    across, y, k = null_space(p.alpha.T), p.Y[0], p.Y.shape[2]
    assert_allclose(at_address(p.alpha, polar(p.alpha.T @ y), across.T @ y), y, atol=1e-8)
    D = p.rng.normal(size=(across.shape[1], k))
    D *= p.rng.uniform(0, 0.99) / norm(D, 2)
    z, g = at_address(p.alpha, p.X[0], D), frames(p.rng, k, k)
    assert_allclose(psc.project(p.alpha, [z])[0], p.alpha @ p.X[0], atol=1e-9)
    assert_allclose(z.T @ z, np.eye(k), atol=1e-9)
    assert_allclose(at_address(p.alpha, p.X[0] @ g, D @ g), z @ g, atol=1e-9)


@given(problems(room=1))
def test_fibres_meet_in_the_bad_set_at_a_right_angle_or_more(p):
    (N, n), x = p.alpha.shape, p.X[0]
    D = p.rng.normal(size=(N - n, x.shape[1]))
    D /= norm(D, 2)
    q = np.linalg.svd(D)[2][:1]
    y = at_address(p.alpha, x, D)
    assert_allclose(at_address(p.alpha, x - 2 * x @ q.T @ q, D), y, atol=1e-6)
    assert_allclose(angles(p.alpha, y)[-1], np.pi / 2, atol=1e-6)


@given(problems())
def test_the_shortest_walk_runs_down_the_fibre(p):
    y, t = p.Y[0], np.linspace(0, 1, 401)[:, None, None]
    P, sigma, Qt = np.linalg.svd(p.alpha.T @ y, full_matrices=False)
    theta, rest = angles(p.alpha, y), y @ Qt.T - p.alpha @ P * sigma
    share = t * np.sinc(t * theta / np.pi) / np.sinc(theta / np.pi)  # sin(t θ) / sin θ, at 0 too
    path = (p.alpha @ P * np.cos(t * theta) + rest * share) @ Qt
    assert_allclose(path[-1], y, atol=1e-9)
    assert_allclose(psc.project(p.alpha, path) - path[0], 0, atol=1e-7)
    assert_allclose(path_length(path), norm(theta), rtol=1e-5, atol=1e-9)
    other_end = p.alpha @ polar(P @ Qt + 0.1 * p.X[0]) - path[0]
    detour = 0.1 * np.sin(np.pi * t) * p.rng.normal(size=y.shape)
    for change in [(1 - t) * other_end, detour]:
        assert path_length(polar(path + change)) >= path_length(path) - 1e-9


@pytest.mark.parametrize(("degrees", "chord", "walk"), [(62, 1.46, 1.53), (88, 1.96, 2.17)])
def test_the_three_tubes_differ(degrees, chord, walk):
    theta, alpha = np.radians(degrees), np.eye(4, 2)
    y = np.vstack([np.cos(theta) * np.eye(2), np.sin(theta) * np.eye(2)])
    found = psc.projection_error(alpha, [y])[0] ** 0.5, norm(angles(alpha, y))
    assert_allclose(found, [chord, walk], atol=0.005)
    assert found[0] > 2**0.5 and (found[1] < np.pi / 2) == (degrees == 62)


@given(problems(room=1, least=5))
def test_alpha_pca_has_the_least_projector_error_and_descent_the_least_frame_error(p):
    model = psc.PSC(p.alpha.shape[1]).fit(p.Y)
    errors = []
    for alpha in [model.alpha_pca_, model.alpha_, p.alpha]:
        Z, theta = psc.project(alpha, p.Y), np.array([angles(alpha, y) for y in p.Y])
        pair = [np.sum((p.Y - Z) ** 2), np.sum((p.Y @ p.Y.mT - Z @ Z.mT) ** 2)]
        by_angles = [np.sum(2 - 2 * np.cos(theta)), np.sum(2 * np.sin(theta) ** 2)]
        assert_allclose(pair, by_angles, atol=1e-7)
        errors.append(pair)
    frame, projector = np.transpose(errors)
    assert frame[1] <= frame[0] + 1e-9 and projector[0] <= projector.min() + 1e-9


def test_where_columns_share_directions_psc_can_win_on_fresh_samples_of_a_tight_cluster(rng):
    spreads = np.repeat([0, 0.01, 0.001], [3, 3, 24])[:, None]
    Y = polar(np.eye(30, 3) + spreads * rng.normal(size=(220, 30, 3)))
    results = rivals.compare(Y[:20], Y[20:], 6).equal_dimension
    assert 1.3 * results["PSC"].error < results["aligned PCA"].error


@given(problems(room=1))
def test_every_alpha_near_a_blind_one_has_a_bad_frame_nearby(p):
    y, n = p.Y[0], p.alpha.shape[1]
    whole = np.roll(np.hstack([y[:, :1], null_space(y[:, :1].T)]), -1, axis=1)
    alpha = polar(whole[:, :n] + 1e-3 * p.alpha)  # near whole[:, :n], which misses y's first column
    others = polar(whole[:, n:] - alpha @ (alpha.T @ whole[:, n:]))
    moved = np.hstack([alpha, others]) @ whole.T @ y
    assert norm(moved - y) < 0.01 and svdvals(alpha.T @ moved)[-1] < 1e-12


@given(problems())
def test_freezing_errs_by_less_than_the_step_times_the_turn(p):
    b = p.alpha.T @ p.Y
    for step in [1e-3, 1]:
        c = b + step * p.rng.normal(size=b.shape)
        excess = svdvals(c).sum(axis=1) - np.sum(c * polar(b), axis=(1, 2))
        bound = norm(c - b, axis=(1, 2)) * norm(polar(c) - polar(b), axis=(1, 2))
        assert (excess > -1e-12).all() and (excess <= bound + 1e-12).all()


def test_a_half_turn_round_a_loop_is_no_twist():
    """Over lesson 14's (1, 3)-curve, a slowly turning basis comes home as it left."""
    t = np.linspace(0, 1, 1001)
    Y = psc.datasets.torus_bundle(np.outer(t, [1, 3]) % 1)
    for i in range(1, len(Y)):
        Y[i] = Y[i] @ polar(Y[i].T @ Y[i - 1])
    c, s = np.cos(np.pi * t), np.sin(np.pi * t)
    turned = Y @ np.array([[c, -s], [s, c]]).transpose(2, 0, 1)
    assert_allclose([Y[-1], turned[-1]], [-Y[0], turned[0]], atol=1e-9)


def test_06_the_shadow_is_what_the_text_says_for_a_whole_number_too():
    cells = publishing.read(Path(__file__).parents[2] / "notebooks/06_finding_alpha.ipynb").cells
    [source] = [cell.source for cell in cells if cell.source.startswith("def shadow")]
    exec(source.partition("\n\n")[0], scope := {"np": np})
    assert scope["shadow"](0).tolist() == [0.6, 0.8]
