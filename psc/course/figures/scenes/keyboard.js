// Which keys are a figure's, and which stay with the editor or the page around it.

/** Escape, Shift+Enter, and any key with Ctrl, Cmd or Alt, such as Ctrl+S, are not. */
export function isFigureKey({ key, shiftKey, ctrlKey, metaKey, altKey }) {
  return !(ctrlKey || metaKey || altKey || key === "Escape" || (key === "Enter" && shiftKey));
}

export function shareKeys(root) {
  // JupyterLab and Notebook 7 see a key before its target does, and pass it by if the target has
  // this attribute. Only a listener on the window comes sooner.
  const claim = (event) => {
    if (!root.contains(event.target)) window.removeEventListener("keydown", claim, true);
    else event.target.toggleAttribute("data-lm-suppress-shortcuts", isFigureKey(event));
  };
  root.addEventListener("focusin", () => window.addEventListener("keydown", claim, true));

  root.addEventListener("keydown", (event) => {
    // To an editor, a plain key is a command: in VS Code a stray Delete would remove the cell.
    if (isFigureKey(event)) event.stopPropagation();
    if (event.key !== "Escape") return;
    event.target.blur();
    root.closest(".jp-Cell, .code_cell")?.focus({ preventScroll: true });
  });
}
