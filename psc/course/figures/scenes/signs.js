// Lesson 05: flipping a sample fools ordinary PCA, and not PSC.

import { basis, bestPole, leastDirection, meanError, project } from "./circles.js";
import { fixed, flatArrow } from "./globe.js";
import { angle, dot, ellipse, minus, planeOf, sum, times, unit } from "./vectors.js";

/** Ordinary PCA's plane passes through the mean. */
function ordinaryPca(points) {
  const mean = times(1 / points.length, sum(points));
  const normal = leastDirection(points.map((y) => minus(y, mean)));
  return { normal, height: dot(mean, normal) };
}

const tilted = (a, b) => `${fixed(90 - Math.abs(90 - angle(a, b)), 1)}°`;

/** The reduced samples, as arrows in the plane. */
function dial(reduced, chosen) {
  const arrow = (x, i) =>
    x ? flatArrow(60 * x[0], -60 * x[1], i === chosen ? "blue thick" : "grey") : "";
  return `<svg viewBox="-85 -68 170 156"><circle class="ball" r="60"/>
    ${reduced.map(arrow).join("")}<text y="82">the reduced samples</text></svg>`;
}

export function signs(globe, start) {
  const first = { pole: bestPole(start.map(unit)), ...ordinaryPca(start.map(unit)) };
  const flip = (handle) => {
    if (handle) handle.vector = times(-1, handle.vector);
  };
  Object.assign(globe, { elevation: 35, azimuth: -20 });
  globe.tapped = flip;
  globe.keys = { Enter: flip, " ": flip };
  globe.button("Flip the ringed sample", () => flip(globe.selected));

  globe.draw = () => {
    const { points, selected } = globe;
    const pole = bestPole(points);
    const { normal, height } = ordinaryPca(points);
    const [u, v] = planeOf(normal).map((axis) =>
      times(Math.sqrt(Math.max(0, 1 - height ** 2)), axis),
    );
    globe.curve(ellipse(u, v, times(height, normal)), "red thick dashed");
    globe.curve(ellipse(...planeOf(pole)), "blue thick");
    for (const y of points) globe.arrow(y, "orange");

    const alpha = basis(pole, points);
    const landed = points.map((y) => project(pole, y));
    const reduced = landed.map((point) => point && alpha.map((column) => dot(column, point)));
    const chosen = globe.handles.indexOf(selected);
    if (landed[chosen]) globe.arrow(landed[chosen], "blue thick", 0);
    globe.inset.innerHTML = dial(reduced, chosen);
    return {
      "PCA's plane (dashed) has tilted": tilted(normal, first.normal),
      "PSC's circle (solid) has tilted": tilted(pole, first.pole),
      "PSC's error": fixed(meanError(pole, points)),
      "the ringed sample, reduced": reduced[chosen]?.map((x) => fixed(x, 2)).join(", ") ?? "none",
    };
  };

  globe.start(
    "Tap the tip of an arrow to flip it, or press Enter on it. You can drag it too.",
    () =>
      start.forEach((point, i) => {
        globe.add(unit(point), `sample ${i + 1}`, "orange");
      }),
  );
}
