// Gives each widget its controls. Every setting was drawn when the site was built.

function makeControl({ label, kind, values, start }, id) {
  const slider = kind !== "choice";
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const input = slider
    ? make("input", { id, type: "range", min: 0, max: values.length - 1 })
    : make("select", { id });
  if (!slider) input.append(...values.map((text, position) => new Option(text, position)));
  input.value = start;
  input.autocomplete = "off"; // or Back would restore the setting, and not its picture

  const readout = make("span", { className: "readout", ariaHidden: "true" });
  const text = () => values[input.value];
  const read = () => {
    readout.textContent = text();
    input.setAttribute("aria-valuetext", text());
  };
  if (slider) {
    read();
    input.addEventListener("input", read);
  }
  const parts = [make("label", { htmlFor: id, textContent: label }), input, readout];
  return { input, kind, parts, describe: () => `${label} ${text()}` };
}

// Dragging across the picture takes a solid figure once round, as if it were held.
function turnByDragging(image, input) {
  const views = Number(input.max) + 1;
  image.classList.add("turns");
  image.draggable = false;
  image.addEventListener("pointerdown", (down) => {
    const [start, done] = [Number(input.value), new AbortController()];
    const follow = ({ clientX }) => {
      const steps = Math.round((views * (down.clientX - clientX)) / image.clientWidth);
      const view = (((start + steps) % views) + views) % views;
      if (view === Number(input.value)) return;
      input.value = view;
      input.dispatchEvent(new Event("input", { bubbles: true }));
    };
    image.setPointerCapture(down.pointerId);
    image.addEventListener("pointermove", follow, { signal: done.signal });
    image.addEventListener("lostpointercapture", () => done.abort(), { signal: done.signal });
  });
}

document.querySelectorAll("figure.widget").forEach((figure, number) => {
  const image = figure.querySelector("img");
  const caption = figure.querySelector("figcaption");
  const description = image.alt;
  const controls = JSON.parse(figure.dataset.controls).map((control, index) =>
    makeControl(control, `widget-${number}-${index}`),
  );
  const hint = controls.some(({ kind }) => kind === "turntable") ? "Drag sideways to turn it." : "";
  const address = () =>
    `${figure.dataset.pictures}${controls.map(({ input }) => input.value).join("-")}.webp`;

  // One request at a time: a drag on a slow line skips settings, and always ends on the last.
  let loading = false;
  async function show() {
    if (loading) return;
    loading = true;
    const wanted = address();
    const settings = controls.map(({ describe }) => describe()).join(", ");
    const next = new Image();
    next.src = wanted;
    try {
      await next.decode();
      image.src = wanted;
      image.alt = `${description} (Now redrawn with ${settings}.)`;
      caption.textContent = hint;
    } catch {
      caption.textContent = `The picture for ${settings} did not load. Check your connection.`;
    }
    loading = false;
    if (address() !== wanted) show();
  }

  const panel = document.createElement("div");
  panel.className = "controls";
  panel.append(...controls.flatMap(({ parts }) => parts));
  panel.addEventListener("input", show);
  figure.prepend(panel);
  for (const { kind, input } of controls) if (kind === "turntable") turnByDragging(image, input);
  caption.textContent = hint;
  caption.setAttribute("aria-live", "polite");
});
