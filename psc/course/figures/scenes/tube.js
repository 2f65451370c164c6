// Lesson 04: two neighbors, their shadows, and where they land on the equator.

import { project, shadow } from "./circles.js";
import { fixed } from "./globe.js";
import { distance, mix, norm, place, RADIANS, range } from "./vectors.js";

const NORTH = [0, 0, 1];
const APART = 4 * RADIANS;

export function tube(globe, [start]) {
  globe.elevation = 35;

  globe.draw = () => {
    const { direction: y, latitude, longitude } = globe.handles[0];
    const neighbor = mix(Math.cos(APART), y, Math.sin(APART), place(0, longitude + 90));
    const margin = norm(shadow(NORTH, y));
    const landed = [y, neighbor].map((point) => project(NORTH, point));

    // The thinnest tube round the equator that reaches the traveller.
    const reach = Math.abs(latitude);
    for (const i of range(Math.ceil(reach / 3))) {
      for (const side of i ? [3, -3] : [0]) globe.curve(globe.parallel(side * i), "green shade");
    }
    for (const edge of [reach, -reach]) globe.curve(globe.parallel(edge), "green");
    globe.curve(globe.parallel(0), "blue thick");
    globe.dot(NORTH, "red", 3);
    globe.label(NORTH, "pole");
    globe.curve([[0, 0, 0], shadow(NORTH, y)], "ink thick");
    [y, neighbor].forEach((point, i) => {
      const colour = ["orange", "pink"][i];
      globe.curve([point, shadow(NORTH, point)], `${colour} dashed`);
      globe.dot(shadow(NORTH, point), "ink", 3);
      if (!landed[i]) return;
      globe.curve([shadow(NORTH, point), landed[i]], colour);
      globe.dot(landed[i], colour, 5);
    });
    globe.dot(neighbor, "pink", 5);
    return {
      latitude: `${fixed(latitude, 1)}°`,
      "margin: length of the shadow": fixed(margin),
      "radius of the green tube": fixed(Math.sqrt(Math.max(0, 2 - 2 * margin))),
      "their separation grows": landed[0]
        ? `${fixed(distance(...landed) / distance(y, neighbor), 2)} times`
        : "no projection: all of the equator ties",
    };
  };

  globe.start(
    "Drag the orange traveller; the pink one keeps 4° to the east. The small dots inside are their shadows.",
    () => globe.add(start, "traveller", "orange"),
  );
}
