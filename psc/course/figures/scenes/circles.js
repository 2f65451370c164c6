// PSC for N = 3, n = 2 and k = 1, where alpha is a great circle and is given by its pole.

import {
  cross,
  dot,
  minus,
  mix,
  norm,
  place,
  planeOf,
  range,
  sum,
  times,
  unit,
} from "./vectors.js";

export const shadow = (pole, y) => minus(y, times(dot(y, pole), pole));

/** The nearest point of the circle, or null outside the domain. The threshold is psc's. */
export function project(pole, y) {
  const b = shadow(pole, y);
  return norm(b) > 1e-10 ? unit(b) : null;
}

export function meanError(pole, points) {
  const lengths = points.reduce((total, y) => total + norm(shadow(pole, y)), 0);
  return Math.max(0, 2 - (2 * lengths) / points.length);
}

/** The last eigenvector of C = sum y y', by squaring (tr C) I - C until nothing else is left. */
export function leastDirection(points) {
  const C = range(3).map((i) => sum(points.map((y) => times(y[i], y))));
  const trace = C[0][0] + C[1][1] + C[2][2];
  let M = C.map((row, i) => row.map((x, j) => (i === j ? trace : 0) - x));
  for (let step = 0; step < 40; step++) {
    const size = norm(M.flat());
    M = M.map((row) => M.map((column) => dot(row, column) / size ** 2));
  }
  return norm(M.flat()) > 0 ? unit([...M].sort((a, b) => norm(b) - norm(a))[0]) : [0, 0, 1];
}

/** Lesson 06's safe step, alpha <- polar(mean y yhat'), until it stops moving. */
function descend(start, points) {
  let pole = start;
  for (let step = 0; step < 400; step++) {
    const landed = points.map((y) => project(pole, y) ?? [0, 0, 0]);
    const G = planeOf(pole).map((u) => sum(points.map((y, i) => times(dot(landed[i], u), y))));
    const next = cross(...G);
    if (norm(next) < 1e-9 || norm(cross(unit(next), pole)) < 1e-9) break;
    pole = unit(next);
  }
  return pole;
}

const SPIRAL = range(150).map((i) =>
  place((Math.asin((i + 0.5) / 150) * 180) / Math.PI, 137.5 * i),
);

/** The best of several descents: from alpha_PCA, and from the best few of a spiral of poles. */
export function bestPole(points) {
  const ranked = (poles) =>
    poles
      .map((pole) => ({ pole, error: meanError(pole, points) }))
      .sort((a, b) => a.error - b.error)
      .map(({ pole }) => pole);
  const starts = [leastDirection(points), ...ranked(SPIRAL).slice(0, 3)];
  return ranked(starts.map((start) => descend(start, points)))[0];
}

/** psc's basis of the circle's plane: most energy first, and each largest entry positive. */
export function basis(pole, points) {
  const [u, v] = planeOf(pole);
  const [a, b] = [u, v].map((axis) => points.map((y) => dot(y, axis)));
  const turn = Math.atan2(2 * dot(a, b), dot(a, a) - dot(b, b)) / 2;
  const first = mix(Math.cos(turn), u, Math.sin(turn), v);
  return [first, cross(pole, first)].map((column) => {
    const largest = Math.max(...column.map(Math.abs));
    return times(Math.sign(column.find((x) => Math.abs(x) >= 0.999 * largest)), column);
  });
}
