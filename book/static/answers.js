// Gives a box to each exercise whose answer is a number or a word. The patterns that read it, and
// the verdicts, are those of `check`, written into the page when the site was built.

function judge(rules, typed) {
  let text = typed.toLowerCase();
  for (const [pattern, by] of rules.tidying) text = text.replace(new RegExp(pattern, "g"), by);
  if (rules.words.length) return new Map(rules.words).get(text) ?? rules.unread;
  if (text.match(rules.ambiguous)) return rules.twoMeanings;
  const [, above, below = 1, percent] = text.replace(/,/g, ".").match(rules.number) ?? [];
  const number = above / below / (percent ? 100 : 1);
  return rules.ranges.find(([low, high]) => low <= number && number <= high)?.[2] ?? rules.unread;
}

for (const box of document.querySelectorAll(".answer[data-rules]")) {
  box.innerHTML = `<form>
    <label>Your answer to ${box.dataset.name}
      <input required autocomplete="off" autocapitalize="none" spellcheck="false"></label>
    <button>Check</button></form><p role="status"></p>`;
  const [input, status] = box.querySelectorAll("input, p");
  box.addEventListener("submit", (event) => {
    event.preventDefault();
    const { message, colour } = judge(JSON.parse(box.dataset.rules), input.value);
    status.textContent = message;
    status.style.borderColor = colour;
  });
  input.addEventListener("input", () => status.replaceChildren());
}
