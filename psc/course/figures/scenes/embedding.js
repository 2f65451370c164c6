// Lesson 03: a clock of 24 marks, laid on the sphere by a matrix with two columns.

import { fixed } from "./globe.js";
import {
  angle,
  clamp,
  cross,
  distance,
  dot,
  ellipse,
  minus,
  norm,
  planeOf,
  times,
  unit,
} from "./vectors.js";

const HOURS = 24;
const clockOf = (u, v) => ellipse(u, v, [0, 0, 0], HOURS).slice(0, HOURS);
const gaps = (marks) => marks.flatMap((a, i) => marks.slice(0, i).map((b) => distance(a, b)));
const ON_THE_TABLE = gaps(clockOf([1, 0, 0], [0, 1, 0]));

/** Each pair's distance on the sphere, against its distance on the table. */
function plot(after) {
  const dots = after.map((d, i) => `M${fixed(60 * ON_THE_TABLE[i], 1)},${fixed(-60 * d, 1)}h0`);
  return `<svg viewBox="-34 -128 170 160">
    <path class="grey" d="M0,-120V0H120M0,0L120,-120"/><path class="blue dots" d="${dots.join("")}"/>
    <text x="-6" y="13">0</text><text x="120" y="13">2</text><text x="-8" y="-115">2</text>
    <text x="60" y="26">distance on the table</text>
    <text transform="rotate(-90)" x="60" y="-20">on the sphere</text></svg>`;
}

export function embedding(globe, start) {
  const letGo = globe.button("Untie the columns", () => {
    globe.stretches = !globe.stretches;
    if (!globe.stretches) globe.moved(globe.handles[0]);
  });
  globe.moved = (handle) => {
    handle.length = globe.stretches ? clamp(handle.length, 0.2, 1.5) : 1;
    if (globe.stretches) return;
    const [held, other] = [handle.vector, globe.handles.find((h) => h !== handle)];
    const beside = minus(other.direction, times(dot(other.direction, held), held));
    other.vector = norm(beside) > 1e-9 ? unit(beside) : planeOf(held)[0];
  };
  const stretch = (by) => (handle) => {
    globe.stretches = true;
    handle.length += by;
    globe.moved(handle);
  };
  globe.keys = { "+": stretch(0.1), "=": stretch(0.1), "-": stretch(-0.1) };
  globe.button("Longer", () => stretch(0.1)(globe.selected));
  globe.button("Shorter", () => stretch(-0.1)(globe.selected));
  Object.assign(globe, { radius: 112, elevation: 32, azimuth: -30 });

  globe.draw = () => {
    const [u, v] = globe.points;
    const flat = norm(cross(u, v)) < 1e-9;
    const raw = clockOf(u, v);
    globe.curve(ellipse(u, v), "grey dashed");
    for (const mark of flat ? [] : raw) {
      globe.curve([mark, unit(mark)], "grey");
      globe.dot(unit(mark), "blue", 3.5);
    }
    globe.handles.forEach(({ vector, colour, name }) => {
      globe.arrow(vector, `${colour} thick`);
      globe.label(vector, name);
    });
    const after = flat ? [] : gaps(raw.map(unit));
    const worst = Math.max(...after.map((d, i) => Math.abs(d - ON_THE_TABLE[i])));
    globe.inset.innerHTML = plot(after);
    letGo.textContent = globe.stretches ? "Make it a frame" : "Untie the columns";
    return {
      "lengths of the columns": `${fixed(norm(u), 2)}, ${fixed(norm(v), 2)}`,
      "angle between them": `${fixed(angle(u, v), 1)}°`,
      "largest change in a distance": flat ? "no circle is left" : fixed(worst),
    };
  };

  globe.start("Drag the tip of a column. The keys + and − stretch it.", () => {
    globe.add(start[0], "column 1", "orange");
    globe.add(start[1], "column 2", "green");
    const [u, v] = globe.points;
    globe.stretches = Math.hypot(norm(u) - 1, norm(v) - 1, dot(u, v)) > 1e-6;
  });
}
