// Vectors of R^3, as arrays of three numbers. Angles are in degrees.

export const RADIANS = Math.PI / 180;

export const dot = (a, b) => a.reduce((total, x, i) => total + x * b[i], 0);
export const add = (a, b) => a.map((x, i) => x + b[i]);
export const times = (c, a) => a.map((x) => c * x);
export const minus = (a, b) => add(a, times(-1, b));
export const norm = (a) => Math.hypot(...a);
export const unit = (a) => times(1 / norm(a), a);
export const distance = (a, b) => norm(minus(a, b));
export const sum = (vectors) => vectors.reduce(add);
export const mix = (c, a, d, b) => add(times(c, a), times(d, b));
export const cross = ([a, b, c], [x, y, z]) => [b * z - c * y, c * x - a * z, a * y - b * x];
export const angle = (a, b) => Math.atan2(norm(cross(a, b)), dot(a, b)) / RADIANS;
export const clamp = (x, low, high) => Math.min(high, Math.max(low, x));
export const range = (count) => [...Array(count).keys()];

export function place(latitude, longitude) {
  const [up, around] = [latitude * RADIANS, longitude * RADIANS];
  return [Math.cos(up) * Math.cos(around), Math.cos(up) * Math.sin(around), Math.sin(up)];
}

/** Evenly spaced points of the curve cos(t) u + sin(t) v, about a centre. */
export function ellipse(u, v, centre = [0, 0, 0], count = 120) {
  const turns = range(count + 1).map((i) => (2 * Math.PI * i) / count);
  return turns.map((t) => add(centre, mix(Math.cos(t), u, Math.sin(t), v)));
}

/** Two perpendicular unit vectors, both perpendicular to this one. */
export function planeOf(pole) {
  const u = unit(cross(pole, Math.abs(pole[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0]));
  return [u, cross(pole, u)];
}
