// A click on a column's name sorts by it, and one on a region's name chooses that region.

const FOLDED_ROWS = 10; // As in page.css.

function makeSortable(table, key) {
  const [body] = table.tBodies, heads = [...table.tHead.rows[0].cells];
  const words = new Intl.Collator(document.documentElement.lang, { numeric: true });
  const valueOf = (cell) => parseFloat(cell.dataset.value);
  const cellsOf = (column) => [...body.rows].map((row) => row.cells[column]);
  const isNumeric = (cells) => cells.some((cell) => !isNaN(valueOf(cell)));
  let sorts = [];

  function sort(column, down) {
    const cells = cellsOf(column), numeric = isNumeric(cells);
    const order = (a, b) => (numeric ? valueOf(a) - valueOf(b) : words.compare(a.textContent, b.textContent));
    const blank = (cell) => numeric && isNaN(valueOf(cell));
    cells.sort((a, b) => blank(a) - blank(b) || (down ? order(b, a) : order(a, b)) || 0);
    for (const head of heads) head.removeAttribute("aria-sort");
    heads[column].setAttribute("aria-sort", down ? "descending" : "ascending");
    body.append(...cells.map((cell) => cell.parentNode));
    sorts = [...sorts.filter(([other]) => other !== column), [column, down]]; // Earlier ones settle ties.
    remember(key, sorts);
  }

  heads.forEach((head, column) => (head.onclick = () => {
    const cells = cellsOf(column);
    const highestFirst = isNumeric(cells) && !cells.some((cell) => "lowestFirst" in cell.dataset);
    sort(column, head.ariaSort ? head.ariaSort === "ascending" : highestFirst);
  }));
  for (const [column, down] of recall(key) ?? []) if (column < heads.length) sort(column, down);
}

for (const [number, table] of document.querySelectorAll("table").entries()) {
  makeSortable(table, `sorts ${number}`);
  const [body] = table.tBodies, section = table.closest("section"), button = table.nextElementSibling;
  const setFolded = (on) => button && (button.hidden = !table.classList.toggle("folded", on));
  const unfold = () => setFolded(false);
  if (button && body.rows.length > FOLDED_ROWS) {
    setFolded(true);
    button.onclick = unfold;
    for (const input of document.querySelectorAll(".search input")) input.addEventListener("input", unfold);
  }
  for (const row of body.querySelectorAll("[data-region]")) {
    row.onclick = ({ target }) => {
      if (target.closest("a")) return;
      choose(+row.dataset.region, true);
      (section.querySelector(".map") ?? document.querySelector(".map") ?? document.querySelector(".search"))?.scrollIntoView({ block: "start" });
    };
    onChoice((region) => row.classList.toggle("chosen", region === +row.dataset.region));
  }

  // A tap on this section's map reveals the region's row.
  section.addEventListener("tapped", ({ detail: region }) => {
    const rows = [...body.querySelectorAll(`[data-region="${region}"]`)];
    if (rows.some((row) => row.sectionRowIndex >= FOLDED_ROWS)) unfold();
    for (const row of rows) row.hidden = false;
    rows[0]?.scrollIntoView({ block: "nearest" });
  });
}
