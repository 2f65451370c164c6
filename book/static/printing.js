// Paper cannot be unfolded or scrolled, so every fold is open for printing, and every picture there.

window.addEventListener("beforeprint", () => {
  const shut = document.querySelectorAll("article details:not([open])");
  const fold = (open) => {
    for (const details of shut) details.open = open;
  };
  fold(true);
  for (const image of document.images) image.loading = "eager";
  window.addEventListener("afterprint", () => fold(false), { once: true });
});
