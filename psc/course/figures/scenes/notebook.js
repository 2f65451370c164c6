// Puts a scene on a notebook's page, in place of the still, which is the next output.

// What holds one output: in JupyterLab and Notebook 7, in classic Notebook, and in VS Code.
const OUTPUT = ":is(.jp-OutputArea-child, .output_area, .output_container):has(> * > .psc-live)";

// One condition both shows the scene and hides the still, so any other page keeps its still alone.
const SWAP = `.psc-live, ${OUTPUT} + * { display: none !important; }
  ${OUTPUT} .psc-live { display: block !important; }`;

/** Where to draw. Classic Notebook wraps its `element` in jQuery, and VS Code gives none. */
function places(element, draw) {
  if (element) return [element.jquery ? element[0] : element];
  // VS Code leaves a copy of the script in the output. Drawing there takes that copy away.
  return [...document.querySelectorAll(".output script")]
    .filter((script) => script.text.includes(String(draw)))
    .map((script) => script.closest(".output"));
}

/**
 * VS Code lays outputs out by number, and when a cell is run it may leave the still's node before
 * ours. So look through the cell's pictures, now and as they load, for one of the still's size.
 */
function precedeStill(live, bytes) {
  const output = live.closest(".output_container");
  const look = async (image) => {
    if (!image.matches("img[src^='blob:']")) return;
    const { size } = await (await fetch(image.src)).blob();
    if (size === bytes && live.isConnected && image.offsetParent) {
      image.closest(".output_container").before(output);
    }
  };
  output?.parentNode.querySelectorAll("img").forEach(look);
  output?.parentNode.addEventListener("load", ({ target }) => look(target), true);
}

export function replaceStill(element, draw, bytes) {
  for (const place of places(element, draw)) {
    let live;
    try {
      live = draw();
    } catch (error) {
      console.error(error);
      place.textContent = "This is a still, since this browser could not draw the moving figure.";
      continue;
    }
    live.className = "psc-live";
    live.append(Object.assign(document.createElement("style"), { textContent: SWAP }));
    place.replaceChildren(live);
    precedeStill(live, bytes);
  }
}
