// Lesson 00: the best great circle follows the points.

import { bestPole, meanError, project } from "./circles.js";
import { fixed } from "./globe.js";
import { ellipse, planeOf } from "./vectors.js";

export function fit(globe, start, [fewest, most]) {
  let made = 0;
  const add = (point) => {
    if (globe.handles.length < most) globe.selected = globe.add(point, `point ${++made}`, "orange");
  };
  const remove = (handle) => {
    if (globe.handles.length > fewest) globe.remove(handle);
  };
  const adder = globe.button("Add a point", () => add(globe.freeSpot));
  const remover = globe.button("Remove the ringed point", () => remove(globe.selected));
  globe.tapped = (handle, point) => handle || add(point);
  globe.keys = { Delete: remove, Backspace: remove };
  globe.azimuth = 240;

  globe.draw = () => {
    const { points } = globe;
    const pole = bestPole(points);
    globe.curve(ellipse(...planeOf(pole)), "blue thick");
    for (const y of points) {
      const landed = project(pole, y);
      if (!landed) continue;
      globe.curve([y, landed], "grey");
      globe.dot(landed, "blue");
    }
    adder.disabled = points.length >= most;
    remover.disabled = points.length <= fewest;
    return {
      points: points.length,
      "mean squared error": fixed(meanError(pole, points)),
    };
  };

  globe.start("Drag an orange point, or tap the globe to add one.", () => {
    made = 0;
    for (const point of start) add(point);
  });
}
