// Draws what Atlas.slider packs. Each pixel learns its triangle once; a frame is then a look-up.
"use strict";

async function unpack(text, Type) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Type(await new Response(stream).arrayBuffer());
}

// For each pixel: its cell, or -1, and the weights of that cell's first two corners.
function locate(points, cells, width, height) {
  const cell = new Int32Array(width * height).fill(-1);
  const weights = new Float32Array(2 * width * height);
  for (let k = 0; k < cells.length; k += 4) {
    const [[ax, ay], [bx, by], [cx, cy]] = [0, 1, 2].map((corner) => points[cells[k + corner]]);
    const area = (by - cy) * (ax - cx) + (cx - bx) * (ay - cy);
    for (let y = Math.ceil(Math.min(ay, by, cy)); y <= Math.max(ay, by, cy); y++) {
      for (let x = Math.ceil(Math.min(ax, bx, cx)); x <= Math.max(ax, bx, cx); x++) {
        const u = ((by - cy) * (x - cx) + (cx - bx) * (y - cy)) / area;
        const v = ((cy - ay) * (x - cx) + (ax - cx) * (y - cy)) / area;
        if (!(Math.min(u, v, 1 - u - v) > -1e-6)) continue;
        cell[y * width + x] = k;
        weights.set([u, v], 2 * (y * width + x));
      }
    }
  }
  return [cell, weights];
}

async function show(map) {
  const find = (selector) => map.querySelector(selector);
  const data = JSON.parse(find("script").textContent);
  const [canvas, select, slider, button] = ["canvas", "select", "input", "button"].map(find);
  const [west, south, east, north] = data.box;
  const scale = Math.min(1200 / (east - west), 900 / (north - south));
  const pixels = (km) => Array.from({ length: km.length / 2 }, (_, k) =>
    [8 + (km[2 * k] - west) * scale, 8 + (north - km[2 * k + 1]) * scale]);
  const width = (canvas.width = Math.ceil(Math.max(east - west, 2 * data.bar[0]) * scale) + 16);
  const height = (canvas.height = Math.ceil((north - south) * scale) + 56);

  const points = pixels(await unpack(data.points, Float32Array));
  const cells = await unpack(data.cells, Uint32Array);
  const levels = await Promise.all(data.layers.map((layer) => unpack(layer.levels, Uint8Array)));
  const [cell, weights] = locate(points, cells, width, height);
  const borders = new Path2D();
  pixels(await unpack(data.borders, Float32Array))
    .forEach(([x, y], k) => (k % 2 ? borders.lineTo(x, y) : borders.moveTo(x, y)));

  const context = canvas.getContext("2d");
  const image = context.createImageData(width, height);
  let frame;

  function levelAt(pixel) {
    const k = cell[pixel], u = weights[2 * pixel], v = weights[2 * pixel + 1];
    const a = frame[cells[k]], b = frame[cells[k + 1]], c = frame[cells[k + 2]];
    return Math.max(a, b, c) === 255 ? 255 : Math.round(u * a + v * b + (1 - u - v) * c);
  }

  function draw() {
    const layer = data.layers[select.selectedIndex];
    frame = levels[select.selectedIndex].subarray(slider.value * points.length);
    for (let pixel = 0; pixel < cell.length; pixel++) {
      if (cell[pixel] < 0) continue;
      const colour = layer.colours[levelAt(pixel)] ?? [217, 217, 217];
      for (let k = 0; k < 4; k++) image.data[4 * pixel + k] = colour[k] ?? 255;
    }
    context.putImageData(image, 0, 0);
    context.lineWidth = data.regions.length < 20 ? 2 : 0.8;
    context.lineCap = "round";
    context.strokeStyle = context.fillStyle = "#222";
    context.stroke(borders);
    context.fillRect(8, height - 18, data.bar[0] * scale, 5);
    context.textAlign = "left";
    context.font = "22px system-ui, sans-serif";
    context.fillText(data.bar[1], 18 + data.bar[0] * scale, height - 8);
    Object.assign(context, { textAlign: "center", strokeStyle: "#fff", lineWidth: 4, lineJoin: "round" });
    for (const [name, ...km] of data.labels) {
      context.strokeText(name, ...pixels(km)[0]);
      context.fillText(name, ...pixels(km)[0]);
    }
    find("output").textContent = data.frames[slider.value];
    const stops = layer.colours.map((colour) => `rgb(${colour})`);
    find(".colours").style.background = `linear-gradient(to right, ${stops})`;
    find(".ticks").replaceChildren(...layer.ticks.map((textContent) =>
      Object.assign(document.createElement("span"), { textContent })));
  }

  canvas.onpointermove = ({ offsetX, offsetY }) => {
    const zoom = width / canvas.clientWidth;
    const pixel = Math.floor(offsetY * zoom) * width + Math.floor(offsetX * zoom);
    const { range: [low, high], ticks } = data.layers[select.selectedIndex];
    const value = (low + ((high - low) * levelAt(pixel)) / 254)
      .toLocaleString(document.documentElement.lang, { maximumSignificantDigits: 2 });
    const region = data.regions[cells[cell[pixel] + 3]];
    const reading = { 255: region, 254: `${region}: ${ticks.at(-1)}` }[levelAt(pixel)];
    find(".readout").textContent = cell[pixel] >= 0 ? (reading ?? `${region}: ≈ ${value}`) : "";
  };

  let timer = null;
  const stop = () => (timer = clearInterval(timer));
  button.onclick = () => {
    if (timer) return stop();
    if (slider.value === slider.max) slider.value = 0;
    timer = setInterval(() => {
      slider.stepUp();
      draw();
      if (slider.value === slider.max) stop();
    }, Math.max(50, 8000 / data.frames.length));
  };

  data.layers.forEach((layer) => select.add(new Option(layer.label)));
  slider.max = data.frames.length - 1;
  slider.value = data.first;
  select.onchange = slider.oninput = draw;
  draw();
  map.dataset.ready = "yes";
}

document.querySelectorAll(".map").forEach(show);
