// Fields on the mesh, on a canvas. Each pixel learns its triangle once; a frame is then a look-up.

async function unpack(text, Type) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Type(await new Response(stream).arrayBuffer());
}

// For each pixel: its cell, or -1, and the weights of that cell's first two corners.
function locate(points, cells, width, height) {
  const cell = new Int32Array(width * height).fill(-1);
  const weights = new Float32Array(2 * width * height);
  for (let k = 0; k < cells.length; k += 3) {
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

// The canvas covers the map's box, whose units are those of the regions' outlines.
async function rasterOn(canvas, data) {
  const scale = 1200 / Math.max(...data.size);
  const [width, height] = ([canvas.width, canvas.height] = data.size.map((side) => Math.ceil(side * scale) + 1));
  const flat = await unpack(data.points, Float32Array), cells = await unpack(data.cells, Uint32Array);
  const points = Array.from({ length: flat.length / 2 }, (_, k) => [flat[2 * k] * scale, flat[2 * k + 1] * scale]);
  const levels = await Promise.all(data.layers.map((layer) => layer.levels && unpack(layer.levels, Uint8Array)));
  const [cell, weights] = locate(points, cells, width, height);
  const context = canvas.getContext("2d"), image = context.createImageData(width, height);
  let frame;

  function levelOf(pixel) {
    const k = cell[pixel], u = weights[2 * pixel], v = weights[2 * pixel + 1];
    const a = frame[cells[k]], b = frame[cells[k + 1]], c = frame[cells[k + 2]];
    return !(k >= 0) || Math.max(a, b, c) === 255 ? 255 : Math.round(u * a + v * b + (1 - u - v) * c);
  }

  return {
    levelAt: (x, y) => levelOf(Math.round(y * scale) * width + Math.round(x * scale)),
    paint(layer, number) {
      frame = levels[layer].subarray(number * points.length);
      for (let pixel = 0; pixel < cell.length; pixel++) {
        if (cell[pixel] < 0) continue;
        const colour = data.layers[layer].colours[levelOf(pixel)] ?? NOBODY;
        for (let k = 0; k < 4; k++) image.data[4 * pixel + k] = colour[k] ?? 255;
      }
      context.putImageData(image, 0, 0);
    },
  };
}

const NOBODY = [217, 217, 217];
