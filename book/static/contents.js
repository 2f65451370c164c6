// On a phone the contents cover the page. Choosing a section puts them away.

for (const dialog of document.querySelectorAll("dialog[id$='sidebar-modal']")) {
  dialog.addEventListener("click", ({ target }) => target.closest("a[href]") && dialog.close());
}
