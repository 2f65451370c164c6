// A globe with handles, for pointer, touch and keyboard. A scene gives it a `draw` function.

import { isFigureKey, shareKeys } from "./keyboard.js";
import {
  add,
  clamp,
  cross,
  dot,
  ellipse,
  norm,
  place,
  RADIANS,
  range,
  times,
  unit,
} from "./vectors.js";

const SIZE = 360; // of the picture, in its own units
const REACH = 24; // how near a pointer must come to take a handle
const SLIP = { touch: 12, other: 3 }; // how far a pointer may move, and still have tapped
const ARROWS = { ArrowUp: [1, 0], ArrowDown: [-1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

function make(tag, attributes, parent) {
  const drawn = ["svg", "g", "circle"].includes(tag);
  const node = drawn
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return parent.appendChild(node);
}

/** A number as text, with no minus sign on a zero. */
export const fixed = (x, digits = 3) => x.toFixed(digits).replace(/^-(?=[0.]*$)/, "");

/** Something to hold. It keeps its longitude even at a pole. */
class Handle {
  longitude = 0;

  get direction() {
    return place(this.latitude, this.longitude);
  }

  get vector() {
    return times(this.length, this.direction);
  }

  set vector([x, y, z]) {
    this.length = norm([x, y, z]);
    this.latitude = Math.atan2(z, Math.hypot(x, y)) / RADIANS;
    if (Math.hypot(x, y) > 1e-12) this.longitude = Math.atan2(y, x) / RADIANS;
  }
}

export class Globe {
  handles = [];
  selected = null;
  radius = 160;
  elevation = 25;
  azimuth = 25;
  stretches = false; // whether handles may leave the sphere
  // A scene may replace these.
  draw = () => {};
  moved = () => {};
  tapped = () => {};
  keys = {};

  #held = false;

  constructor(style) {
    this.element = document.createElement("div");
    make("style", {}, this.element).textContent = style;
    const root = make("div", { class: "psc-scene" }, this.element);
    const box = `${-SIZE / 2} ${-SIZE / 2} ${SIZE} ${SIZE}`;
    this.svg = make("svg", { class: "globe", viewBox: box, role: "group", tabindex: 0 }, root);
    this.svg.setAttribute(
      "aria-label",
      "A globe. The arrow keys turn it; Tab reaches its handles.",
    );
    this.picture = make("g", { "aria-hidden": "true" }, this.svg);
    const panel = make("div", { class: "beside" }, root);
    this.inset = make("div", { class: "inset", "aria-hidden": "true" }, panel);
    this.numbers = make("div", { class: "numbers", role: "status" }, panel);
    this.tools = make("div", { class: "tools" }, panel);
    this.help = make("p", { class: "help" }, root);
    this.svg.addEventListener("pointerdown", (event) => this.#grab(event));
    this.svg.addEventListener("keydown", (event) => this.#press(event));
    // A finger on the globe moves it. One on an empty corner scrolls the page.
    const keepTouch = (event) => this.#held && event.cancelable && event.preventDefault();
    this.svg.addEventListener("touchstart", keepTouch, { passive: false });
    shareKeys(root);
  }

  /** Begin, and go back to the beginning whenever the reader asks. */
  start(help, arrange) {
    const view = { elevation: this.elevation, azimuth: this.azimuth };
    const begin = () => {
      for (const handle of [...this.handles]) this.remove(handle);
      Object.assign(this, view);
      arrange();
    };
    this.help.textContent = `${help} Drag the background to turn the globe. By keyboard: Tab to a
      handle, then the arrow keys, with Shift for long steps. Escape leaves the figure.`;
    this.button("Start again", begin);
    begin();
    this.redraw();
  }

  button(text, act) {
    const node = make("button", { type: "button", tabindex: 0 }, this.tools);
    node.textContent = text;
    node.addEventListener("click", () => {
      act();
      this.redraw();
      if (node.disabled) this.svg.focus({ preventScroll: true }); // or no key would do anything
    });
    return node;
  }

  add(vector, name, colour) {
    const handle = Object.assign(new Handle(), { vector, name, colour });
    handle.node = make("circle", { r: 7, role: "button", tabindex: 0 }, this.svg);
    handle.node.addEventListener("focus", () => {
      this.selected = handle;
      this.redraw();
    });
    this.handles.push(handle);
    this.selected ??= handle;
    return handle;
  }

  remove(handle) {
    const focused = document.activeElement === handle.node;
    this.handles = this.handles.filter((other) => other !== handle);
    this.selected = this.handles[this.handles.length - 1];
    handle.node.remove();
    if (focused) this.selected?.node.focus();
  }

  get points() {
    return this.handles.map((handle) => handle.vector);
  }

  // From space to the page, and back.

  /** The directions that are right, down the page, and towards the eye. */
  get #axes() {
    const [eye, right] = [place(this.elevation, this.azimuth), place(0, this.azimuth + 90)];
    return [right, cross(right, eye), eye];
  }

  #onPage(point) {
    return this.#axes.map((axis) => this.radius * dot(axis, point));
  }

  #inSpace(onPage) {
    return this.#axes.map((axis, i) => times(onPage[i] / this.radius, axis)).reduce(add);
  }

  /** The point of the sphere under the pointer, on the near side (1) or the far side (-1). */
  #onSphere([x, y], side) {
    const depth = Math.sqrt(Math.max(0, this.radius ** 2 - x * x - y * y));
    const point = unit(this.#inSpace([x, y, side * depth]));
    return Math.abs(point[2]) > Math.cos(RADIANS) ? [0, 0, Math.sign(point[2])] : point; // a pole
  }

  #pointer({ clientX, clientY }) {
    const { left, top, width, height } = this.svg.getBoundingClientRect();
    return [((clientX - left) / width - 0.5) * SIZE, ((clientY - top) / height - 0.5) * SIZE];
  }

  // What the reader does.

  #grab(event) {
    if (!event.isPrimary || event.button !== 0) return;
    const first = this.#pointer(event);
    const onGlobe = Math.hypot(...first) < this.radius;
    const apart = (handle) => {
      const [x, y, depth] = this.#onPage(handle.vector);
      return Math.hypot(x - first[0], y - first[1]) + (depth < 0 ? 3 : 0);
    };
    const [handle] = this.handles
      .filter((h) => apart(h) < REACH)
      .sort((a, b) => apart(a) - apart(b));
    const byTouch = event.pointerType === "touch";
    if (byTouch && !handle && !onGlobe) return;
    event.preventDefault();
    this.#held = true;
    const held = handle && this.#onPage(handle.vector);
    const { elevation, azimuth } = this;
    let dragged = false;

    const follow = (move) => {
      const [dx, dy] = this.#pointer(move).map((x, i) => x - first[i]);
      dragged ||= Math.hypot(dx, dy) > (byTouch ? SLIP.touch : SLIP.other);
      if (!(dragged && move.isPrimary)) return;
      if (handle) {
        const to = [held[0] + dx, held[1] + dy, held[2]];
        handle.vector = this.stretches ? this.#inSpace(to) : this.#onSphere(to, to[2] < 0 ? -1 : 1);
        this.moved(handle);
      } else this.#turn(elevation + dy / 2, azimuth - dx / 2);
      this.redraw();
    };
    const release = ({ type }) => {
      this.#held = false;
      for (const pair of listeners) this.svg.removeEventListener(...pair);
      if (dragged || type === "pointercancel") return;
      if (handle || onGlobe) this.tapped(handle, this.#onSphere(first, 1));
      this.redraw();
    };
    this.svg.setPointerCapture(event.pointerId);
    const listeners = Object.entries({
      pointermove: follow,
      pointerup: release,
      pointercancel: release,
    });
    for (const pair of listeners) this.svg.addEventListener(...pair);
    (handle?.node ?? this.svg).focus({ preventScroll: true });
  }

  #press(event) {
    if (!isFigureKey(event)) return;
    const handle = this.handles.find(({ node }) => node === event.target);
    const [up, right] = times(event.shiftKey || !handle ? 10 : 1, ARROWS[event.key] ?? [0, 0]);
    if (handle && (up || right)) {
      if (up) handle.latitude = clamp(Math.round(handle.latitude) + up, -90, 90);
      if (right) handle.longitude = ((Math.round(handle.longitude) + right + 540) % 360) - 180;
      this.moved(handle);
    } else if (up || right) this.#turn(this.elevation - up, this.azimuth - right);
    else if (handle && this.keys[event.key]) this.keys[event.key](handle);
    else return;
    event.preventDefault();
    this.redraw();
  }

  #turn(elevation, azimuth) {
    Object.assign(this, { elevation: clamp(elevation, -90, 90), azimuth });
  }

  /** A point of the near side that is clear of every handle, as near the middle as may be. */
  get freeSpot() {
    const taken = this.points.map((point) => this.#onPage(point));
    const room = ([x, y]) => Math.min(REACH, ...taken.map(([a, b]) => Math.hypot(x - a, y - b)));
    const spiral = range(200).map((i) =>
      times(0.9 * this.radius * Math.sqrt(i / 200), [Math.cos(2.4 * i), Math.sin(2.4 * i)]),
    );
    const best = spiral.reduce((best, spot) => (room(spot) > room(best) ? spot : best));
    return this.#onSphere(best, 1);
  }

  // Drawing. A style is a list of the classes in globe.css. What is on the far side is faint.

  redraw() {
    this.shapes = [`<circle class="ball" r="${this.radius}"/>`];
    for (const latitude of [-60, -30, 0, 30, 60]) this.curve(this.parallel(latitude), "grid");
    for (const longitude of [0, 60, 120])
      this.curve(ellipse(place(0, longitude), [0, 0, 1]), "grid");
    const rows = Object.entries(this.draw());
    const text = rows.map(([name, value]) => `<div><span>${name}</span> <b>${value}</b></div>`);
    if (this.told !== text.join("")) this.numbers.innerHTML = this.told = text.join("");
    this.picture.innerHTML = this.shapes.join("");
    for (const handle of this.handles) {
      const [cx, cy, depth] = this.#onPage(handle.vector);
      const where = `latitude ${fixed(handle.latitude, 1)}, longitude ${fixed(handle.longitude, 1)}`;
      const state = `${depth < 0 ? "far" : ""} ${handle === this.selected ? "selected" : ""}`;
      const attributes = {
        cx,
        cy,
        class: `handle ${handle.colour} ${state}`,
        "aria-label": `${handle.name}, ${where}`,
        "data-vector": handle.vector,
      };
      for (const pair of Object.entries(attributes)) handle.node.setAttribute(...pair);
    }
  }

  parallel(latitude) {
    const [across, , up] = place(latitude, 0);
    return ellipse([across, 0, 0], [0, across, 0], [0, 0, up]);
  }

  curve(points, style) {
    const seen = points.map((point) => this.#onPage(point));
    const paths = { far: "", near: "" };
    seen.slice(1).forEach(([x, y, depth], i) => {
      const [a, b, before] = seen[i];
      const side = depth + before < 0 ? "far" : "near";
      const from = `${fixed(a, 1)},${fixed(b, 1)}`;
      paths[side] +=
        `${paths[side].endsWith(`L${from}`) ? "" : `M${from}`}L${fixed(x, 1)},${fixed(y, 1)}`;
    });
    for (const [side, d] of Object.entries(paths)) {
      this.shapes.push(`<path class="${style} ${side}" d="${d}"/>`);
    }
  }

  dot(point, style, r = 4) {
    const [x, y, depth] = this.#onPage(point);
    this.shapes.push(
      `<circle class="${style} ${depth < 0 ? "far" : ""}" cx="${x}" cy="${y}" r="${r}"/>`,
    );
  }

  /** An arrow from the centre, which stops `short` of its end to leave room for a handle. */
  arrow(point, style, short = 8) {
    const [x, y, depth] = this.#onPage(point);
    this.shapes.push(flatArrow(x, y, `${style} ${depth < 0 ? "far" : ""}`, short));
  }

  label(point, text) {
    const [x, y] = this.#onPage(point);
    const at = `x="${clamp(x, 28 - SIZE / 2, SIZE / 2 - 28)}" y="${clamp(y < 0 ? y - 14 : y + 23, 12 - SIZE / 2, SIZE / 2 - 4)}"`;
    this.shapes.push(`<text ${at}>${text}</text>`);
  }
}

export function flatArrow(x, y, style, short = 0) {
  const end = Math.max(Math.hypot(x, y) - short, 0);
  const turn = `rotate(${Math.atan2(y, x) / RADIANS})`;
  return `<path class="${style}" transform="${turn}" d="M0,0H${end}m-9,-4l9,4l-9,4"/>`;
}
