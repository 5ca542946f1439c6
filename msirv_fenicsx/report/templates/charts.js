// Draws what chart_json.py packs, with uPlot. A chart of several places follows the chosen region.

function swatch({ kind, colour, band }) {
  const picture = drawn("svg", { viewBox: "0 0 20 10", "aria-hidden": true });
  if (band) picture.append(drawn("rect", { width: 20, height: 10, fill: `${colour}33` }));
  picture.append(kind.endsWith("dots")
    ? drawn("circle", { cx: 10, cy: 5, r: 3, fill: colour })
    : drawn("path", { d: kind === "upright" ? "M10 0V10" : "M0 5H20", stroke: colour, "stroke-width": 2, "stroke-dasharray": DASHES[kind] ?? [] }));
  return picture;
}

const DASHES = { dashed: [6, 4], dotted: [2, 3], upright: [4, 2] };
const WIDTHS = { faint: 0.6, "joined dots": 1, bars: 0 };
const PATHS = { dots: () => null, bars: uPlot.paths.bars({ size: [1] }) };
const FLATTENING = 3;

function showChart(figure) {
  const data = dataOf(figure), find = (selector) => figure.querySelector(selector);
  const [holder, key, box, closer] = [".plot", ".key", "input", "button"].map(find);
  const xs = data.when.map((_, k) => k);
  let place = data.places[data.first], plot;

  // A series is one column of values, and with a band two more.
  const series = [{}], bands = [];
  for (const one of data.series) {
    one.column = series.length;
    series.push({ stroke: one.colour, width: WIDTHS[one.kind] ?? 2, dash: DASHES[one.kind],
      paths: PATHS[one.kind], fill: one.kind === "bars" ? one.colour : null,
      points: { show: one.kind.endsWith("dots") || xs.length < 3, size: 5, fill: one.colour } });
    if (!one.band) continue;
    series.push(...[0, 1].map(() => ({ stroke: "#0000", points: { show: false } })));
    bands.push({ series: [one.column + 2, one.column + 1], fill: `${one.colour}33` });
  }

  function values() {
    const scale = box?.checked ? 1e5 / place.people : 1;
    return [xs, ...place.columns.map((column) => column.map((y) => (y === null || !isFinite(scale) ? null : y * scale)))];
  }

  const cutKey = data.cutLabel ? [made("span", { textContent: data.cutLabel })] : [];
  cutKey[0]?.prepend(swatch({ kind: "upright", colour: "#555" }));

  function readOut(at) {
    const rows = plot?.data ?? [], shown = (column) => localNumber(rows[column][at]);
    key.replaceChildren(...data.series.map((one) => {
      const known = at != null && rows[one.column][at] !== null;
      const range = known && one.band ? ` (${shown(one.column + 1)}–${shown(one.column + 2)})` : "";
      const item = made("span", { textContent: known ? `${one.label}: ${shown(one.column)}${range}` : one.label });
      item.prepend(swatch(one));
      return item;
    }), ...cutKey, made("span", { className: "when", textContent: at == null ? data.hint : data.when[at] }));
  }

  // The axis holds every band whole. Where that flattens the lines, a button offers them alone.
  function range() {
    const rows = plot?.data ?? values(), top = (columns) => Math.max(data.threshold ?? 0, data.upTo, ...columns.flat());
    const lines = top(data.series.map((one) => rows[one.column])), all = top(rows.slice(1));
    closer.hidden = !lines || all <= FLATTENING * lines;
    const bottom = data.fromZero ? 0 : Math.floor(Math.min(...rows.slice(1).flat().filter((y) => y !== null)));
    return [bottom, 1.05 * (!closer.hidden && closer.ariaPressed === "true" ? lines : all) || 1];
  }

  function guides(u) {
    const { left, top, width, height } = u.bbox, pen = u.ctx;
    pen.save();
    Object.assign(pen, { strokeStyle: "#555", lineWidth: devicePixelRatio }).setLineDash([5, 5]);
    pen.beginPath();
    const line = (x, y, dx, dy) => (pen.moveTo(x, y), pen.lineTo(x + dx, y + dy));
    if (data.threshold) line(left, u.valToPos(data.threshold, "y", true), width, 0);
    if (data.cut) line(u.valToPos(data.cut - 0.5, "x", true), top, 0, height);
    pen.stroke();
    pen.restore();
  }

  function draw(width) {
    const font = "12px system-ui, sans-serif", grid = { stroke: "#e8e8e8", width: 1 };
    const every = Math.ceil(data.ticks.length / Math.max(1, Math.floor((width - 60) / 48)));
    const ticks = data.ticks.filter((_, k) => k % every === 0), labels = new Map(ticks);
    plot?.destroy();
    plot = null;
    plot = new uPlot({
      width, height: width < 500 ? 220 : 260, series, bands, legend: { show: false }, padding: [10, 26, 0, 0],
      cursor: { y: false, drag: { x: false }, points: { show: false } },
      scales: { x: { time: false, range: [-0.5, xs.length - 0.5] }, y: { range } },
      axes: [
        { font, grid, size: 52, label: data.axis, labelFont: font, labelSize: 18,
          splits: () => [...labels.keys()], values: (_, at) => at.map((x) => labels.get(x)) },
        { font, grid, values: (_, at) => at.map((y) => localNumber(y, 6)),
          size: (_, texts) => 20 + 7 * Math.max(2, ...(texts ?? []).map((text) => text.length)) },
      ],
      hooks: { setCursor: [(u) => readOut(u.cursor.idx)], draw: [guides] },
    }, values(), holder);
    figure.dataset.top = range()[1];
    find("b").textContent = [place.name, box?.checked ? data.rate : data.title].filter(Boolean).join(": ");
    readOut(null);
  }

  const moveTo = (at) => plot.setCursor({ left: plot.valToPos(Math.min(Math.max(at, 0), xs.length - 1), "x"), top: 9 });
  holder.onkeydown = (event) => {
    const at = plot.cursor.idx ?? -1, to = { ArrowRight: at + 1, ArrowLeft: at - 1, Home: 0, End: xs.length }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    moveTo(to);
  };
  closer.onclick = () => ((closer.ariaPressed = closer.ariaPressed !== "true"), draw(plot.width));
  if (box) box.onchange = () => draw(plot.width);
  if (data.places.length > 1) onChoice((region) => ((place = data.places[region ?? data.first]), draw(plot.width)));
  keepLaidOut(holder, draw);
}

document.querySelectorAll(".chart").forEach(showChart);
