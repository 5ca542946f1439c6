// What the parts share: their data, the chosen region, and the search box that chooses one.

const dataOf = (part) => JSON.parse(part.querySelector("script").textContent);
const made = (tag, properties) => Object.assign(document.createElement(tag), properties);
const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
const localNumber = (value, digits = 3) => value.toLocaleString(document.documentElement.lang,
  Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });

const SVG = made("div", { innerHTML: "<svg></svg>" }).firstChild.namespaceURI;

function drawn(tag, attributes) {
  const element = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

// With `reveal`, the map moves to the region.
const choose = (region, reveal) => dispatchEvent(new CustomEvent("region", { detail: { region, reveal } }));
const onChoice = (act) => addEventListener("region", ({ detail }) => act(detail.region, detail.reveal));

// Calls `lay` with the width to fill: now, when that changes, and for paper.
function keepLaidOut(element, lay) {
  const PAPER = 680;
  let width = 0, printing = false;
  const update = () => {
    const room = printing ? PAPER : element.clientWidth;
    if (room && room !== width) lay((width = room));
  };
  addEventListener("resize", update);
  addEventListener("beforeprint", () => ((printing = true), update()));
  addEventListener("afterprint", () => ((printing = false), update()));
  matchMedia("print").addEventListener("change", update);
  update();
}

for (const box of document.querySelectorAll(".search")) {
  const names = dataOf(box);
  const [input, list] = box.children;
  let found = [];
  input.oninput = () => {
    const text = fold(input.value);
    const rank = (k) => (fold(names[k]) === text ? 0 : fold(names[k]).startsWith(text) ? 1 : 2);
    found = [...names.keys()].filter((k) => fold(names[k]).includes(text)).sort((a, b) => rank(a) - rank(b));
    list.replaceChildren(...(text ? found.slice(0, 8) : []).map((k) =>
      made("button", { type: "button", textContent: names[k], onclick: () => choose(k, true) })));
    if (!found.length) list.textContent = list.dataset.none;
    for (const row of document.querySelectorAll("tr[data-region]")) row.hidden = !found.includes(+row.dataset.region);
    if (!text) choose(null, true);
    else if (found.length === 1 || (found.length && !rank(found[0]))) choose(found[0], true);
  };
  input.onkeydown = ({ key }) => void (key === "Enter" && input.value && found.length && choose(found[0], true));
}
