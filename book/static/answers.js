// Gives a box to each exercise whose answer is a number or a word. The verdicts are those of
// `check`, written into the page when the site was built.

function judge({ words, ranges, otherwise }, typed) {
  const answer = typed
    .replace(/^[ ()"']+|[ ()"']+$/g, "")
    .replace(/\.+$/, "")
    .toLowerCase();
  const number = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/.test(answer) ? Number(answer) : NaN;
  const rule =
    words.find(([word]) => word === answer) ??
    ranges.find(([low, high]) => low <= number && number <= high);
  return rule?.at(-1) ?? otherwise;
}

for (const box of document.querySelectorAll(".answer[data-rules]")) {
  box.innerHTML = `<form>
    <label>Your answer to ${box.dataset.name}
      <input required autocomplete="off" autocapitalize="none" spellcheck="false"></label>
    <button>Check</button></form><p role="status"></p>`;
  const [input, status] = box.querySelectorAll("input, p");
  box.addEventListener("submit", (event) => {
    event.preventDefault();
    const { passed, message } = judge(JSON.parse(box.dataset.rules), input.value);
    status.textContent = message;
    status.className = passed ? "right" : "wrong";
  });
  input.addEventListener("input", () => status.replaceChildren());
}
