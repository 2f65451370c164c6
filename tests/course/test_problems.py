"""What each of the lessons' problems asks the reader to prove, tried with numbers."""

import numpy as np
from hypothesis import assume, given
from numpy.linalg import eigh, eigvalsh, norm, svdvals
from numpy.testing import assert_allclose
from oracles import frames, mse, path_length, polar, problems, span_gap, tangent_part
from scipy.linalg import null_space, subspace_angles

import psc
from psc.course.rivals import AlignedPCA

SLACK = 1e-9


def f(alpha, Y):
    return svdvals(alpha.T @ Y).sum(axis=1).mean()


def gradient(alpha, Y):
    return np.mean(Y @ polar(alpha.T @ Y).mT, axis=0)


def average_projector(Y):
    return np.mean(Y @ Y.mT, axis=0)


def pca(Y, n):
    return eigh(average_projector(Y))[1][:, -n:]


@given(problems())
def test_2a_other_frames_are_further_by_a_margin(p):
    a = p.rng.normal(size=p.Y[0].shape)
    U = polar(a)
    for u in p.Y:
        loss, E = np.sum(a * (U - u)), u - U
        assert_allclose(loss, np.trace(E @ (U.T @ a) @ E.T) / 2, atol=SLACK)
        assert loss >= svdvals(a)[-1] / 2 * norm(E) ** 2 - SLACK


@given(problems())
def test_2b_a_step_along_a_tangent_stays_near_the_manifold(p):
    y = p.Y[0]
    v = tangent_part(y, p.rng.normal(size=y.shape))
    for t in [-10, 1e-3, 0.1, 1]:
        assert svdvals(y + t * v)[-1] >= 1 - SLACK
        assert norm(polar(y + t * v) - y - t * v) <= t**2 * norm(v) ** 2 / 2 + 1e-12


@given(problems())
def test_2c_singular_values_are_the_cosines_of_the_principal_angles(p):
    a, b = p.Y[0], p.alpha
    P, sigma, Qt = np.linalg.svd(b.T @ a, full_matrices=False)
    assert_allclose((b @ P).T @ (a @ Qt.T), np.diag(sigma), atol=SLACK)
    assert_allclose(np.cos(subspace_angles(a, b))[::-1], sigma, atol=SLACK)


def test_2c_at_a_tie_any_best_pair_leaves_the_same_later_angles(rng):
    theta = np.radians([30, 30, 70])
    a, b = np.eye(6, 3), np.vstack([np.diag(np.cos(theta)), np.diag(np.sin(theta))])
    c = np.append(frames(rng, 2, 1), 0)
    assert_allclose((a @ c) @ (b @ c), np.cos(theta[0]))
    rest = null_space(c[None])
    assert_allclose(subspace_angles(a @ rest, b @ rest)[::-1], theta[1:])


def test_3a_reversing_a_column_keeps_distances_and_is_no_matrix(rng):
    X = frames(rng, 20, 3, 2)
    moved = X * [1, -1]
    assert_allclose(norm(moved - moved[0], axis=(1, 2)), norm(X - X[0], axis=(1, 2)))
    misfit = np.linalg.lstsq(np.hstack(X).T, np.hstack(moved).T)[1]
    assert misfit.sum() > 1


@given(problems(room=1))
def test_3b_the_two_pieces_of_a_square_image_are_joined_outside_it(p):
    alpha, t = p.Y[0], np.linspace(0, np.pi, 1001)[:, None]
    path = np.tile(alpha, (len(t), 1, 1))
    path[:, :, 0] = np.cos(t) * alpha[:, 0] + np.sin(t) * null_space(alpha.T)[:, 0]
    assert_allclose(polar(path), path, atol=SLACK)
    assert_allclose(np.linalg.det(alpha.T @ path[[0, -1]]), [1, -1])
    assert_allclose(path_length(path), np.pi, rtol=1e-5)


@given(problems(room=1))
def test_3c_the_mirror_fixes_the_image_alone_and_keeps_tangents(p):
    R, y = 2 * p.alpha @ p.alpha.T - np.eye(len(p.alpha)), p.Y[0]
    assert_allclose(R.T @ R, np.eye(len(R)), atol=SLACK)
    assert_allclose(R @ p.alpha @ p.X, p.alpha @ p.X, atol=SLACK)
    assert_allclose(norm(R @ y - y), 2 * span_gap(p.alpha, y))
    v = R @ tangent_part(R @ y, p.rng.normal(size=y.shape))
    assert_allclose(y.T @ v + v.T @ y, 0, atol=SLACK)


@given(problems(room=1))
def test_4a_the_projection_jumps_at_root_two(p):
    k, w = p.X.shape[2], null_space(p.alpha.T)[:, 0]
    before, on, after = (
        np.column_stack([p.alpha[:, : k - 1], w * np.cos(t) + p.alpha[:, k - 1] * np.sin(t)])
        for t in [-1e-6, 0, 1e-6]
    )
    assert_allclose(mse(p.alpha, [on]), 2)
    assert_allclose(norm(polar(p.alpha.T @ before) - polar(p.alpha.T @ after)), 2)


@given(problems())
def test_4b_margins_bound_the_magnification(p):
    for step in [1e-4, 0.1, 10]:
        Z = polar(p.Y + step * p.rng.normal(size=p.Y.shape))
        b, c = p.alpha.T @ p.Y, p.alpha.T @ Z
        bound = 2 * norm(p.Y - Z, axis=(1, 2)) / (svdvals(b) + svdvals(c))[:, -1]
        assert (norm(polar(b) - polar(c), axis=(1, 2)) <= bound + SLACK).all()


def test_4b_the_bound_is_reached_on_a_circle_of_latitude():
    y, z = np.array([[[0.6], [0], [0.8]], [[0.36], [0.48], [0.8]]])
    assert_allclose(norm(polar(y[:2]) - polar(z[:2])), norm(y - z) / 0.6)


@given(problems())
def test_4c_a_square_shadow_magnifies_by_its_two_least_singular_values(p):
    k = p.X.shape[2] + 1
    sigma, E = np.sort(p.rng.uniform(0.01, 1, k))[::-1], p.rng.normal(size=(k, k))
    worst = np.zeros((k, k))
    worst[-2, -1], worst[-1, -2] = 1, -1

    def spin(E):
        return (polar(np.diag(sigma) + 1e-6 * E) - polar(np.diag(sigma) - 1e-6 * E)) / 2e-6

    factor = 2 / sigma[-2:].sum()
    assert_allclose(spin(E), (E - E.T) / np.add.outer(sigma, sigma), atol=1e-5)
    assert norm(spin(E)) <= factor * norm(E)
    assert_allclose(norm(spin(worst)), factor * norm(worst), rtol=1e-6)


@given(problems())
def test_5a_gram_schmidt_in_the_singular_basis_is_the_polar_factor(p):
    def gram_schmidt(b):
        q, r = np.linalg.qr(b)
        return q * np.sign(np.diag(r))

    b = p.rng.normal(size=p.X[0].shape)
    Qt = np.linalg.svd(b)[2]
    assert_allclose(gram_schmidt(b @ Qt.T) @ Qt, polar(b), atol=SLACK)
    if b.shape[1] > 1:
        sheared = np.eye(*b.shape)
        sheared[0, 1] = 1
        assert norm(gram_schmidt(sheared) - polar(sheared)) > 0.5


@given(problems())
def test_5b_frames_with_one_span_differ_by_an_orthogonal_matrix(p):
    y, k = p.Y[0], p.Y.shape[2]
    z = np.linalg.qr(y @ p.rng.normal(size=(k, k)))[0]
    g = y.T @ z
    assert_allclose(g.T @ g, np.eye(k), atol=SLACK)
    assert_allclose(y @ g, z, atol=SLACK)
    assert_allclose(z @ z.T, y @ y.T, atol=SLACK)


@given(problems())
def test_5c_the_projection_spans_the_nearest_subspace(p):
    y, k = p.Y[0], p.Y.shape[2]
    b = p.alpha.T @ y
    Z = p.alpha @ np.array([polar(b), *polar(polar(b) + 0.05 * p.X), *p.X])
    squares = norm(Z @ Z.mT - y @ y.T, axis=(1, 2)) ** 2
    assert_allclose(squares[0], 2 * k - 2 * norm(b) ** 2, atol=SLACK)
    assert squares[0] <= squares.min() + SLACK


@given(problems(room=1, least=10))
def test_6a_ky_fan_with_a_margin(p):
    C, n = average_projector(p.Y), p.alpha.shape[1]
    values, V = eigvalsh(C)[::-1], pca(p.Y, n)
    for alpha in [p.alpha, polar(V + 0.1 * p.alpha)]:
        lost = values[:n].sum() - np.trace(alpha.T @ C @ alpha)
        apart = norm(alpha @ alpha.T - V @ V.T)
        assert lost >= (values[n - 1] - values[n]) / 2 * apart**2 - SLACK


@given(problems(room=1))
def test_6b_a_leap_gains_wherever_there_is_a_slope(p):
    alpha = p.alpha
    for _ in range(10):
        G = gradient(alpha, p.Y)
        gain = f(polar(G), p.Y) - f(alpha, p.Y)
        assert gain > 0 if span_gap(alpha, G) > 1e-5 else gain > -SLACK
        alpha = polar(G)


@given(problems())
def test_6c_descent_can_at_best_halve_the_error(p):
    for Y in [p.Y, polar(p.alpha @ p.X + 0.1 * p.Y)]:
        alpha = start = pca(Y, p.alpha.shape[1])
        for _ in range(30):
            alpha = polar(gradient(alpha, Y))
        assert mse(start, Y) <= 2 * min(mse(alpha, Y), mse(p.alpha, Y)) + SLACK


@given(problems(room=1))
def test_6d_a_turn_towards_a_lost_sample_gains(p):
    (m, _, k), alpha = p.Y.shape, p.alpha
    missed = null_space(alpha.T)[:, :1]
    y = p.Y[0] = np.linalg.qr(np.hstack([missed, p.Y[0][:, 1:]]))[0] @ frames(p.rng, k, k)
    P, _, Qt = np.linalg.svd(alpha.T @ y)
    u, v = P[:, -1:], y.T @ missed
    for t in [1e-3, 0.01, 1]:
        pair = [
            alpha - (1 - np.cos(s)) * alpha @ u @ u.T + np.sin(s) * y @ v @ u.T for s in (t, -t)
        ]
        for turned in pair:
            assert_allclose(turned.T @ turned, np.eye(len(u)), atol=SLACK)
            assert_allclose(f(turned, y[None]) - f(alpha, y[None]), np.sin(t), atol=SLACK)
        gain = np.mean([f(turned, p.Y) for turned in pair]) - f(alpha, p.Y)
        assert gain >= (np.sin(t) - (m - 1) * (1 - np.cos(t))) / m - SLACK
        assert gain > 0 or t == 1


def ceiling(Y, n, S):
    M = np.mean(Y @ np.linalg.inv(S) @ Y.mT, axis=0)
    return np.sqrt(eigvalsh(M)[-n:].sum() * np.trace(S, axis1=1, axis2=2).mean())


@given(problems())
def test_7a_any_guesses_give_a_ceiling(p):
    b, (m, _, k) = p.alpha.T @ p.Y, p.Y.shape
    roots = p.rng.normal(size=(m, k + 2, k))
    for S in [roots.mT @ roots, polar(b).mT @ b]:
        first, second = (np.trace(A, axis1=1, axis2=2) for A in (b @ np.linalg.inv(S) @ b.mT, S))
        assert (svdvals(b).sum(axis=1) <= np.sqrt(first * second) + SLACK).all()
        assert f(p.alpha, p.Y) <= ceiling(p.Y, p.alpha.shape[1], S) + SLACK


@given(problems(room=1, least=10))
def test_7b_symmetry_makes_level_ground(p):
    (N, n), (m, _, k) = p.alpha.shape, p.Y.shape
    R = 2 * p.alpha @ p.alpha.T - np.eye(N)
    Y = np.vstack([p.Y, R @ p.Y @ frames(p.rng, m, k, k)])
    assert span_gap(p.alpha, gradient(p.alpha, Y)) < SLACK
    assume(np.diff(eigvalsh(average_projector(Y)))[-n] > 1e-4)
    assert span_gap(pca(Y, n), R @ pca(Y, n)) < SLACK


@given(problems())
def test_7c_no_ceiling_is_below_a_blurred_projector(p):
    (N, n), Y = p.alpha.shape, p.Y[:, :, :1]
    blurred = average_projector(frames(p.rng, 3, N, n))
    lengths = np.sqrt(Y.mT @ blurred @ Y)
    for S in [lengths, p.rng.uniform(0.1, 1, lengths.shape)]:
        assert lengths.mean() <= ceiling(Y, n, S) + SLACK
        assert ceiling(frames(p.rng, len(Y), 2, 1), 1, S) >= np.sqrt(0.5) - SLACK


@given(problems(room=1, least=3))
def test_9a_both_formulas_hold_in_a_tight_cluster(p):
    n, (m, _, k), epsilon = p.alpha.shape[1], p.Y.shape, 1e-2
    noise = p.rng.normal(size=p.Y.shape)
    Y = polar(p.Y[0] + epsilon / 2 * noise / norm(noise, axis=(1, 2)).max()) @ frames(
        p.rng, m, k, k
    )
    c, d = pca(Y, k), k * (n - k)
    facing = Y @ polar(Y.mT @ c)
    D = null_space(c.T).T @ facing
    centred = (D - D.mean(axis=0)).reshape(m, -1)
    a = eigvalsh(average_projector(D))[::-1][n - k :].sum()
    b = eigvalsh(centred.T @ centred / m)[::-1][d:].sum()

    def projector_error(Z):
        return np.mean(norm(Y @ Y.mT - Z @ Z.mT, axis=(1, 2)) ** 2)

    assert norm(D, axis=(1, 2)).max() <= epsilon
    assert_allclose(projector_error(psc.project(pca(Y, n), Y)), 2 * a, atol=1e-14)
    assert_allclose(
        projector_error(psc.PSC(n, tol=1e-10).fit(Y).project(Y)), 2 * a, atol=epsilon**4
    )
    rebuilt = AlignedPCA(min(d, m)).fit(Y).project(Y) if d else c
    assert_allclose(projector_error(rebuilt), 2 * b, atol=epsilon**3 / 10)
    assert b <= a + 1e-15 and (k > 1 or a - b < epsilon**6)
