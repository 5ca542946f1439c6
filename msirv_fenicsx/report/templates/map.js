// Draws what Atlas.interactive packs: regions in SVG, filled by a value each or over a field.

async function showMap(map) {
  const data = dataOf(map), find = (selector) => map.querySelector(selector);
  const [view, canvas, svg, select, slider, play, tip] =
    [".view", "canvas", ".view svg", "select", "input", ".play", ".tip"].map(find);
  const [across, down] = data.size;
  const raster = data.points && (await rasterOn(canvas, data));
  const fills = data.regions.map(({ path }) => drawn("path", { d: path }));
  const names = data.regions.map(({ name, at: [x, y] }) =>
    Object.assign(drawn("text", { x, y }), { textContent: name.length > 26 ? `${name.slice(0, 25)}…` : name }));
  find(".fills").append(...fills);
  find(".names").append(...names);
  let layer, chosen = null, width, height, zoom = 1, centre = [across / 2, down / 2];

  // Map units for a pixel, and the map's point at the view's top left.
  const unit = () => (1.08 * Math.max(across / width, down / height)) / zoom;
  const corner = () => [centre[0] - (unit() * width) / 2, centre[1] - (unit() * height) / 2];

  function frame(newZoom = zoom, [x, y] = centre) {
    zoom = Math.min(Math.max(newZoom, 1), 40);
    centre = zoom > 1 ? [Math.min(Math.max(x, 0), across), Math.min(Math.max(y, 0), down)] : [across / 2, down / 2];
    const [left, top] = corner(), u = unit();
    view.classList.toggle("zoomed", zoom > 1);
    svg.setAttribute("viewBox", [left, top, u * width, u * height].join(" "));
    svg.style.fontSize = `${11 * u}px`;
    find("pattern").setAttribute("patternTransform", `rotate(45) scale(${u})`);
    const share = (length, of) => `${(100 * length) / (u * of)}%`;
    Object.assign(canvas.style, { left: share(-left, width), top: share(-top, height), width: share(across, width), height: share(down, height) });

    const most = (u * width * data.km) / 5, decade = 10 ** Math.floor(Math.log10(most));
    const km = decade * [5, 2, 1].find((step) => step * decade <= most * 1.001);
    find(".bar").setAttribute("transform", `translate(${left + 10 * u} ${top + u * (height - 12)})`);
    find(".bar path").setAttribute("d", `M0 0H${km / data.km}`);
    Object.assign(find(".bar text"), { textContent: `${localNumber(km)} km` }).setAttribute("x", km / data.km + 5 * u);

    // The chosen region's name, then the roomiest regions', wherever no other is in the way.
    const placed = [], room = (k) => (k === chosen ? Infinity : data.regions[k].room / u);
    for (const k of [...names.keys()].sort((a, b) => room(b) - room(a))) {
      const [px, py] = data.regions[k].at.map((side) => side / u), half = 3.6 * names[k].textContent.length;
      const free = placed.every(([qx, qy, other]) => Math.abs(px - qx) > half + other || Math.abs(py - qy) > 14);
      const shown = names.length > 1 && data.regions[k].path && free && (names.length <= 12 || room(k) > half / 2.5);
      names[k].style.display = shown ? "" : "none";
      if (shown) placed.push([px, py, half]);
    }
  }

  function paint() {
    layer = data.layers[select.selectedIndex];
    const field = Boolean(layer.levels);
    canvas.hidden = !field;
    play.hidden = slider.hidden = !field || data.frames.length < 2;
    if (field) raster.paint(select.selectedIndex, +slider.value);
    fills.forEach((fill, k) =>
      fill.setAttribute("fill", field ? "#0000" : `rgb(${layer.colours[layer.regions[k]] ?? NOBODY})`));
    find(".hatches").replaceChildren(...(layer.unsure ?? []).map((k) => drawn("path", { d: data.regions[k].path })));
    find("output").textContent = field ? data.frames[slider.value] : "";
    find(".caption").textContent = [layer.label, find("output").textContent].filter(Boolean).join(" · ");
    find(".colours").replaceChildren(...layer.colours.map((colour, x) =>
      drawn("rect", { x, width: 2, height: 1, fill: `rgb(${colour})` })));
    find(".ticks").replaceChildren(...layer.ticks.map((textContent) => made("span", { textContent })));
    find(".readout").textContent = chosen === null ? "" : ofRegion(chosen).join(". ");
  }

  // A field varies within a region, so the region's own figure comes from a layer of regions.
  function ofRegion(region) {
    const texts = layer.texts ?? data.layers.find((other) => other.texts)?.texts;
    return [data.regions[region].name, ...(texts ? [texts[region]] : [])];
  }

  function reading(region, x, y) {
    if (!layer.levels) return ofRegion(region);
    const level = raster.levelAt(x, y), [low, high] = layer.range;
    const value = level === 254 ? layer.ticks.at(-1) : `≈ ${localNumber(low + ((high - low) * level) / 254, 2)}`;
    return [...ofRegion(region), ...(level === 255 ? [] : [`${map.dataset.here}. ${layer.label}: ${value}`])];
  }

  function pointAt({ clientX, clientY }) {
    const box = view.getBoundingClientRect(), [left, top] = corner();
    return [left + (clientX - box.left) * unit(), top + (clientY - box.top) * unit()];
  }
  const regionAt = ([x, y]) => fills.findIndex((fill) => fill.isPointInFill(Object.assign(svg.createSVGPoint(), { x, y })));

  let grip = null, dragged = false;
  view.onpointerdown = (event) => void ([grip, dragged] = [pointAt(event), false]);
  view.onpointerleave = () => void ([grip, tip.hidden] = [null, true]);
  view.onpointermove = (event) => {
    const point = pointAt(event), pull = grip && event.buttons && grip.map((side, k) => side - point[k]);
    if (pull && (dragged ||= Math.hypot(...pull) > 4 * unit())) return frame(zoom, centre.map((side, k) => side + pull[k]));
    const region = regionAt(point), box = view.getBoundingClientRect();
    if ((tip.hidden = region < 0)) return;
    tip.textContent = reading(region, ...point).join("\n");
    tip.style.left = `${Math.max(0, Math.min(event.clientX - box.left + 12, width - 245))}px`;
    tip.style.top = `${Math.min(event.clientY - box.top + 14, height - tip.offsetHeight)}px`;
  };
  view.onclick = (event) => {
    const region = regionAt(pointAt(event));
    if (dragged || fills.length < 2) return;
    choose(region < 0 ? null : region);
    map.dispatchEvent(new CustomEvent("tapped", { detail: region, bubbles: true }));
  };
  view.onwheel = (event) => {
    if (!event.ctrlKey && document.activeElement !== view) return; // Or the page could not scroll past.
    event.preventDefault();
    const point = pointAt(event), closer = Math.min(Math.exp(-event.deltaY / 400), 40 / zoom);
    frame(zoom * closer, centre.map((side, k) => point[k] + (side - point[k]) / closer));
  };
  view.onkeydown = (event) => {
    const [x, y, closer] = { ArrowLeft: [-1, 0, 1], ArrowRight: [1, 0, 1], ArrowUp: [0, -1, 1], ArrowDown: [0, 1, 1],
      "+": [0, 0, 1.6], "=": [0, 0, 1.6], "-": [0, 0, 1 / 1.6], 0: [0, 0, 0] }[event.key] ?? [];
    if (closer === undefined || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    frame(zoom * closer, [centre[0] + 60 * x * unit(), centre[1] + 60 * y * unit()]);
  };
  map.querySelectorAll(".zoom button").forEach((button, k) => (button.onclick = () => frame(zoom * [1.6, 1 / 1.6, 0][k])));

  onChoice((region, reveal) => {
    chosen = region;
    find("path.chosen").setAttribute("d", data.regions[region]?.path ?? "");
    const box = fills[region]?.getBBox();
    if (!reveal) frame();
    else if (!box) frame(1);
    else frame(Math.min(across / box.width, down / box.height, 15) / 3, [box.x + box.width / 2, box.y + box.height / 2]);
    paint();
  });

  // Paper gets the whole town, and the screen then gets its view back.
  let onScreen = null;
  function forPaper(printing) {
    if (printing) {
      onScreen ??= [zoom, centre];
      frame(1);
    } else if (onScreen) {
      frame(...onScreen);
      onScreen = null;
    }
  }
  addEventListener("beforeprint", () => forPaper(true));
  addEventListener("afterprint", () => forPaper(false));
  matchMedia("print").addEventListener("change", ({ matches }) => forPaper(matches));

  let timer = null;
  function stop() {
    timer = clearInterval(timer);
    play.textContent = play.dataset.play;
  }
  play.onclick = () => {
    if (timer) return stop();
    play.textContent = play.dataset.pause;
    if (slider.value === slider.max) slider.value = 0;
    timer = setInterval(() => {
      slider.stepUp();
      paint();
      if (slider.value === slider.max) stop();
    }, Math.max(50, 8000 / data.frames.length));
  };

  data.layers.forEach(({ label }) => select.add(new Option(label)));
  select.hidden = data.layers.length < 2;
  slider.max = data.frames.length - 1;
  slider.value = data.first;
  select.onchange = slider.oninput = paint;
  keepLaidOut(view, (room) => {
    [width, height] = [room, Math.round(Math.min(Math.max((room * down) / across, 200), 540))];
    view.style.aspectRatio = `${width} / ${height}`;
    frame();
  });
  paint();
  map.dataset.ready = "yes";
}

document.querySelectorAll(".map").forEach(showMap);
