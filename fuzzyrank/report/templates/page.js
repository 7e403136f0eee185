"use strict";
// The page can be read without this script. It adds sorting, filtering, links that save the
// figures, and a layout for narrow screens.
const element = id => document.getElementById(id);
const table = element("problem-list");
const body = table.tBodies[0];
const headers = [...table.tHead.rows[0].cells];
const run = JSON.parse(table.dataset.run);
const labels = run.rankings.map(label => label.toLowerCase());
const verdicts = Object.values(run.outcomes).map(([verdict]) => verdict).filter(Boolean);
const byText = new Intl.Collator("en", { numeric: true }).compare;

// On a narrow screen, each row becomes a card, and each cell shows the title of its column.
function addTitles(row, titles) {
  [...row.cells].forEach((cell, column) => { cell.dataset.title = titles[column].textContent; });
}

for (const each of document.querySelectorAll("table.stacks")) {
  if (each !== table) {
    [...each.tBodies[0].rows].forEach(row => addTitles(row, each.tHead.rows[0].cells));
  }
  each.classList.add("cards");
}

// Each figure is in the page only once, so its link takes the address from the picture.
for (const link of document.querySelectorAll("figure a[download]")) {
  link.href = link.closest("figure").querySelector("img").src;
  link.hidden = false;
}

// ---- The list of problems. Only the rows in view are in the page, so that it stays quick.

// The rankings of a problem are found through its outcomes, because a cell names only a few.
const searched = headers
  .filter(header => !("numeric" in header.dataset))
  .filter(header => header.textContent !== "rankings that disagree")
  .map(header => header.cellIndex);
const problems = [...body.rows].map(row => {
  const texts = [...row.cells].map(cell => cell.textContent);
  // "3a2d" stands for "aaadd".
  const expanded = (_, count, letter) => letter.repeat(count);
  const outcomes = row.dataset.outcomes.replace(/(\d+)(\D)/g, expanded);
  return {
    row,
    texts,
    text: searched.map(column => texts[column]).join(" ").toLowerCase(),
    counts: texts.slice(1).flatMap(text => text.split(", ")).map(text => text.replaceAll(",", "")),
    outcomes,  // a letter for each ranking
  };
});
let ordered = problems;
let limit = Number(table.dataset.rows);
let isPrinting = false;

// Return the positions of the rankings that a word names: a whole label, or the start of a word in
// one. The baseline stands for all the rankings, because it is a party to every disagreement.
function rankingsNamed(word) {
  const isWhole = labels.includes(word);
  const hasStart = label => label.startsWith(word) || label.includes(`-${word}`);
  const matches = label => isWhole ? label === word : hasStart(label);
  const positions = [...labels.keys()].filter(k => matches(labels[k]));
  const isBaseline = k => run.baseline.includes(run.rankings[k]);
  if (positions.length && positions.every(isBaseline)) {
    return [...labels.keys()].filter(k => !isBaseline(k));
  }
  return positions;
}

// Return a test for each part of the query. A problem must pass them all.
function testsFor(query) {
  let rest = ` ${query.toLowerCase().replace(/\s+/g, " ")} `;
  const words = [];
  const tests = [];

  // A formula may have spaces in it, so whole labels are taken out first, the longest first.
  for (const label of [...labels].sort((a, b) => b.length - a.length)) {
    if (rest.includes(` ${label} `)) {
      words.push(label);
      rest = rest.replace(` ${label} `, " ");
    }
  }

  // "4 different" is one count, and not two words.
  rest = rest.replace(/ ([1-9][\d,]*) ([a-z]+),?(?= )/g, (whole, count, start) => {
    const wanted = [...verdicts, ...run.statuses]
      .filter(word => word.startsWith(start))
      .map(word => `${count.replaceAll(",", "")} ${word}`);
    if (!wanted.length) return whole;
    tests.push(problem => wanted.some(each => problem.counts.includes(each)));
    return "";
  });

  // A space within brackets belongs to its name.
  words.push(...rest.match(/(?:[^ (]|\([^)]*\)?)+/g) ?? []);

  // With a verdict, a ranking finds the problems where it has that verdict. Alone, it finds those
  // where it disagrees with the baseline.
  const asked = words.filter(word => verdicts.includes(word));
  const letters = Object.entries(run.outcomes)
    .filter(([, [verdict, disagrees]]) => asked.length ? asked.includes(verdict) : disagrees)
    .map(([letter]) => letter);
  for (const word of words.map(each => each.trim())) {
    const positions = rankingsNamed(word);
    tests.push(problem =>
      problem.text.includes(word) || positions.some(k => letters.includes(problem.outcomes[k])));
  }
  return tests;
}

// Put each item of a cell's list in a box, so that a line does not end between "4" and "same".
function keepItemsWhole(row) {
  for (const cell of [...row.cells].slice(1).filter(each => !each.children.length)) {
    const items = cell.textContent.split(/(?<=, )/);
    cell.replaceChildren(...items.map(textContent =>
      Object.assign(document.createElement("span"), { textContent })));
  }
}

function show() {
  const tests = testsFor(element("filter").value);
  if (element("only-changed").checked) {
    tests.push(problem => problem.texts[1].startsWith("yes"));
  }
  const found = ordered.filter(problem => tests.every(test => test(problem)));

  const inView = document.createDocumentFragment();
  body.replaceChildren();
  for (const { row } of isPrinting ? found : found.slice(0, limit)) {
    row.hidden = false;
    addTitles(row, headers);
    keepItemsWhole(row);
    inView.append(row);
  }
  body.append(inView);

  const size = list => list.length.toLocaleString("en");
  let status = `${size(body.rows)} of ${size(problems)} shown.`;
  if (!found.length) {
    status = "No problem matches.";
  } else if (found.length < problems.length) {
    status = `${size(found)} of ${size(problems)} match; ${size(body.rows)} shown.`;
  }
  element("count").textContent = status;
  element("more").hidden = found.length <= limit;
}

function sort(header) {
  const column = header.cellIndex;
  const isNumeric = "numeric" in header.dataset;
  const before = header.getAttribute("aria-sort");
  const isDescending = before ? before === "ascending" : isNumeric;
  headers.forEach(other => other.removeAttribute("aria-sort"));
  header.setAttribute("aria-sort", isDescending ? "descending" : "ascending");

  const keyOf = ({ row, texts }) =>
    isNumeric ? Number(row.cells[column].dataset.key) : texts[column];
  const compare = isNumeric ? (a, b) => (a > b) - (a < b) : byText;
  // A missing number is not a small one, so it comes last in both directions.
  const isMissing = key => key === "" || Number.isNaN(key);
  const keyed = problems.map(problem => [keyOf(problem), problem]);
  keyed.sort(([a], [b]) => isMissing(a) - isMissing(b) || (isDescending ? -1 : 1) * compare(a, b));
  ordered = keyed.map(([, problem]) => problem);
  show();
}

for (const header of headers) {
  const button = document.createElement("button");
  button.append(...header.childNodes);
  button.addEventListener("click", () => sort(header));
  header.append(button);
}
element("controls").addEventListener("input", show);
element("more").addEventListener("click", () => {
  limit += Math.min(3 * limit, 500);
  show();
});

// Paper has no buttons, so it gets every matching row, and every part that was folded away.
let folded = [];
addEventListener("beforeprint", () => {
  isPrinting = true;
  folded.push(...document.querySelectorAll("details:not([open])"));
  folded.forEach(each => { each.open = true; });
  show();
});
addEventListener("afterprint", () => {
  isPrinting = false;
  folded.forEach(each => { each.open = false; });
  folded = [];
  show();
});

// After Back, a browser fills the controls in again once this script has run, and sends no event.
addEventListener("pageshow", () => setTimeout(show));
element("controls").hidden = false;
show();
