// Lets a figure that has been shrunk to fit a narrow page be seen at full size, and scrolled.

for (const image of document.querySelectorAll("figure:not(.scene) > img.plot")) {
  const frame = Object.assign(document.createElement("div"), { className: "frame" });
  const button = Object.assign(document.createElement("button"), { textContent: "Enlarge" });
  image.replaceWith(frame, button);
  frame.append(image);
  button.className = "enlarge";
  button.addEventListener("click", () => {
    const enlarged = frame.classList.toggle("enlarged");
    button.textContent = enlarged ? "Fit to the page" : "Enlarge";
    frame.tabIndex = enlarged ? 0 : -1;
  });
  new ResizeObserver(() => {
    const shrunk = frame.clientWidth < 0.75 * Number(image.getAttribute("width"));
    button.hidden = !(shrunk || frame.classList.contains("enlarged"));
  }).observe(frame);
}
