// Sphinx finds the pages. This quotes the best passage of each, and takes the reader to it.

const PASSAGES = "p, li, dt, pre, h1, h2, h3, h4, summary, td, th";
const NOT_TEXT = ".headerlink, .buttons, .answer, .psc-scene, script, style";
const OPENING = "p:not(.buttons)";
const AROUND = 18; // words quoted on either side of the match

// The course writes "centre", and also the paper's "neighborhood". Either spelling finds both.
const SPELLINGS = [
  [/(?<=\w{3})ou?r/, "or", "our"],
  [/(?<=\w{3}[iy])[sz](?=e|ing|ation)/, "s", "z"],
  [/(?<=\w{2}[bt])(?:er|re)(?=s?$)/, "er", "re"],
  [/(?<=\w{2}t)e?r(?=ed$|ing$)/, "er", "r"],
  [/(?<=\w{2}e)ll?(?=ed$|ing$|ers?$)/, "l", "ll"],
];

function spellingsOf(word) {
  const others = SPELLINGS.flatMap(([part, ...ways]) => ways.map((way) => word.replace(part, way)));
  return [...new Set([word, ...others])];
}

function stemOf(word) {
  const stem = new Stemmer().stemWord(word);
  return word.startsWith(stem) ? stem : stem.slice(0, -1); // "certify" has the stem "certifi"
}

/** Patterns for a query, the best first: the phrase, then each word, then each word's stem. */
function patternsOf(query) {
  const anyOf = (texts) => `(?:${texts.join("|")})`;
  const words = splitQuery(query.toLowerCase()).map(spellingsOf);
  const telling = words.filter(([word]) => !new Set(stopwords).has(word));
  const stems = telling.map((spellings) => spellings.map(stemOf));
  const phrase = words.map(anyOf).join("[^\\p{L}\\p{N}]+");
  const sources = [phrase, ...telling.map(anyOf), ...stems.map(anyOf)].filter(Boolean);
  return sources.map((source) => new RegExp(`(?:^|[^\\p{L}])(${source}\\p{L}*)`, "iu"));
}

/** The query as it was typed, and with its words in any other spellings that the site uses. */
function respelt(query) {
  const isUsed = (word) => Object.hasOwn(Search._index.terms, new Stemmer().stemWord(word));
  let queries = [query.toLowerCase()];
  for (const word of new Set(splitQuery(queries[0]))) {
    const others = spellingsOf(word).slice(1).filter(isUsed);
    queries = queries.flatMap((each) => [each, ...others.map((to) => each.replaceAll(word, to))]);
  }
  return queries;
}

/** Sphinx drops the numbers from a query. These are the headings that hold all of one like "4.1". */
function numberedHeadings(query) {
  if (!/\d/.test(query)) return [];
  const words = (text) => text.toLowerCase().match(/[\p{L}\d]+(?:\.\d+)?/gu) ?? [];
  const spaced = (text) => ` ${words(text).join(" ")} `;
  const { alltitles, docnames, filenames, titles } = Search._index;
  return Object.entries(alltitles)
    .filter(([title]) => spaced(title).includes(spaced(query)))
    .flatMap(([title, places]) =>
      places.map(([page, id]) => {
        const [name, hash] = id ? [`${titles[page]} > ${title}`, `#${id}`] : [title, ""];
        return [docnames[page], name, hash, null, 1000, filenames[page], "title"];
      }),
    );
}

/** In Sphinx's form: [page, title, hash, description, score, file, kind], with the best last. */
function resultsFor(query, sphinxSearch) {
  const found = respelt(query).flatMap((each) => sphinxSearch(...Search._parseQuery(each)));
  const all = [...found, ...numberedHeadings(query)].sort((a, b) => a[4] - b[4]);
  const bestAtEachPlace = new Map(all.map((result) => [result[0] + result[2], result]));
  return all.filter((result) => bestAtEachPlace.get(result[0] + result[2]) === result);
}

/** The text nodes and formulas of an element, in order. */
function piecesOf(node) {
  if (node.nodeType === Node.TEXT_NODE || node.matches?.(".math")) return [node];
  return node.matches?.(NOT_TEXT) ? [] : [...node.childNodes].flatMap(piecesOf);
}

const wordsOf = (pieces) => pieces.map((piece) => piece.data ?? " ").join("");

/** The first of the passages that match most, in the section that an address names if it does. */
function bestPassage(page, hash, patterns) {
  const article = page.querySelector("article.bd-article");
  const within = page.getElementById(decodeURIComponent(hash.slice(1))) ?? article;
  const all = [within, ...within.querySelectorAll(PASSAGES)].filter(
    (each) => each.matches(PASSAGES) && !each.querySelector(PASSAGES) && !each.closest(NOT_TEXT),
  );
  const scores = all.map((passage) => {
    const text = wordsOf(piecesOf(passage));
    return patterns.filter((pattern) => pattern.test(text)).length;
  });
  return all[scores.indexOf(Math.max(...scores))];
}

function quote(html, hash, patterns) {
  const passage = bestPassage(new DOMParser().parseFromString(html, "text/html"), hash, patterns);
  const excerpt = Object.assign(document.createElement("p"), { className: "context" });
  if (!passage) return excerpt;
  const pieces = piecesOf(passage);
  const below = passage.matches("h1, h2, h3, h4") && passage.parentNode.querySelector(OPENING);
  if (below) pieces.push(new Text(" · "), ...piecesOf(below)); // a heading alone says too little
  const parts = pieces.flatMap((piece) => {
    piece.classList?.add("nohighlight"); // Sphinx would mark words inside the TeX
    return piece.data?.split(/(?=\s\S)/) ?? [piece];
  });
  const places = patterns.map((pattern) => parts.findIndex((p) => p.match?.(pattern)));
  const start = Math.max(0, (places.find((place) => place >= 0) ?? 0) - AROUND);
  const end = start + 2 * AROUND;
  excerpt.append(start ? "…" : "", ...parts.slice(start, end), end < parts.length ? " …" : "");
  excerpt.normalize();
  MathJax.startup.promise = MathJax.startup.promise.then(() => MathJax.typesetPromise([excerpt]));
  return excerpt;
}

/** Marks the words in a passage, and returns the first mark of the best pattern that is there. */
function mark(passage, patterns) {
  let first;
  for (const pattern of patterns) {
    for (const piece of piecesOf(passage)) {
      const found = piece.data?.match(pattern);
      if (!found || piece.parentNode.matches("mark")) continue;
      const word = piece.splitText(found.index + found[0].length - found[1].length);
      word.splitText(found[1].length);
      const marked = document.createElement("mark");
      word.replaceWith(marked);
      marked.append(word);
      first ??= marked;
    }
  }
  return first;
}

async function land(patterns) {
  await window.MathJax?.startup?.promise;
  const passage = bestPassage(document, location.hash, patterns);
  const word = passage && mark(passage, patterns);
  if (!word) return;
  const fold = word.closest("details");
  if (fold) fold.open = true;
  await new Promise(requestAnimationFrame); // by when the formulas have asked for their fonts
  await document.fonts.ready;
  word.scrollIntoView({ block: "center", behavior: "instant" });
}

function improveResults(results, query) {
  const patterns = patternsOf(query);
  const sphinxSearch = Search._performSearch;
  Search._performSearch = () => resultsFor(query, sphinxSearch);
  Search.makeSearchSummary = (html, _, hash) => quote(html, hash, patterns);
  new MutationObserver(() => {
    for (const link of results.querySelectorAll("li > a:not([href*='?'])")) {
      link.search = new URLSearchParams({ find: query });
    }
  }).observe(results, { childList: true, subtree: true });
}

const asked = new URLSearchParams(location.search);
const results = document.getElementById("search-results");
const isReturn = performance.getEntriesByType("navigation")[0]?.type === "back_forward";
if (results && asked.get("q")) improveResults(results, asked.get("q"));
if (asked.get("find") && !isReturn) {
  window.addEventListener("load", () => land(patternsOf(asked.get("find"))));
}
