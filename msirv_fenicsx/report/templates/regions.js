// What the parts share: their data, the chosen region, and the search box that chooses one.

const dataOf = (part) => JSON.parse(part.querySelector("script").textContent);
const made = (tag, properties) => Object.assign(document.createElement(tag), properties);
// Only letters and digits, so that "varre sai" finds Varre-Sai.
const fold = (text) => text.normalize("NFD").replace(/[^\p{L}\p{N}]/gu, "").toLowerCase();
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

// What the reader has done to the page is kept in its entry of the history, so that Back finds it.
const recall = (key) => history.state?.[key];
const remember = (key, value) => history.replaceState({ ...history.state, [key]: value }, "");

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

for (const [number, box] of document.querySelectorAll(".search").entries()) {
  const names = dataOf(box);
  const [input, list] = box.children;
  let found = [];
  input.oninput = () => {
    const text = fold(input.value);
    remember(`search ${number}`, input.value);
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
  addEventListener("DOMContentLoaded", () => {
    input.value = recall(`search ${number}`) ?? "";
    if (input.value) input.dispatchEvent(new Event("input"));
  });
}

// Maps and charts get their height late, so the browser's own restoring of the place comes too soon.
addEventListener("click", ({ target }) => target.closest("a:not([href^='#'])") && remember("top", scrollY));
addEventListener("load", () => {
  if (recall("top") != null) requestAnimationFrame(() => (scrollTo(0, recall("top")), remember("top", null)));
});
