// The report's 3D view. It paints with a depth buffer of its own, so it needs no WebGL and no other file.
(async () => {
  const scene = JSON.parse(document.getElementById("scene").textContent);
  const [canvas, choice, cut, scale, said] = ["view", "field", "cut", "scale", "said"].map((id) => document.getElementById(id));
  const packed = Uint8Array.from(atob(scene.data), (letter) => letter.charCodeAt(0));
  const bytes = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
  const count = scene.shells + scene.beams;
  const nodes = new Float32Array(bytes, 0, 3 * scene.nodes);
  // After the nodes, a cell takes 4 bytes for each corner, 4 for its plate and 1 for each field.
  const corners = ((bytes.byteLength - nodes.byteLength) / count - scene.fields.length - 4) / 4;
  const cells = new Uint32Array(bytes, nodes.byteLength, corners * count);
  const plates = new Uint32Array(bytes, nodes.byteLength + cells.byteLength, count);
  const valuesOf = (index) => new Uint8Array(bytes, plates.byteOffset + plates.byteLength + index * count, count);

  const { width, height } = canvas;
  const context = canvas.getContext("2d");
  const image = context.createImageData(width, height);
  const depth = new Float32Array(width * height);
  const owner = new Int32Array(width * height);
  const seen = new Float32Array(nodes.length);
  const light = new Float32Array(count);
  let radius = 1e-9;
  let reach = 0;
  for (let i = 0; i < nodes.length; i += 3) {
    radius = Math.max(radius, Math.hypot(nodes[i], nodes[i + 1], nodes[i + 2]));
    reach = Math.max(reach, nodes[i + 2]);
  }
  const eye = { turn: -0.65, tilt: 0.5, zoom: 0, x: 0, y: 0 };

  const RISING = [[48, 18, 59], [65, 105, 225], [27, 207, 212], [97, 252, 108], [243, 198, 58], [243, 99, 21], [122, 4, 3]];
  const SIGNED = [[5, 48, 97], [67, 147, 195], [247, 247, 247], [214, 96, 77], [103, 0, 31]];
  function colourOf(stops, byte) {
    if (byte === 255) return [190, 195, 203];
    const place = (byte / 254.001) * (stops.length - 1);
    const before = Math.floor(place);
    return stops[before].map((value, i) => value + (place - before) * (stops[before + 1][i] - value));
  }

  function axes() {
    const [c, s, ct, st] = [Math.cos(eye.turn), Math.sin(eye.turn), Math.cos(eye.tilt), Math.sin(eye.tilt)];
    return [[c, s, 0], [s * st, -c * st, -ct], [s * ct, -c * ct, st]]; // right, down, and towards the eye
  }

  function project() {
    const rows = axes();
    const most = [1e-9, 1e-9];
    for (let i = 0; i < nodes.length; i += 3) {
      for (let k = 0; k < 3; k++) seen[i + k] = rows[k][0] * nodes[i] + rows[k][1] * nodes[i + 1] + rows[k][2] * nodes[i + 2];
      for (let k = 0; k < 2; k++) most[k] = Math.max(most[k], Math.abs(seen[i + k]));
    }
    eye.zoom ||= 0.46 * Math.min(width / most[0], height / most[1]);
    const shift = [width / 2 + eye.x, height / 2 + eye.y, 0];
    for (let i = 0; i < seen.length; i++) seen[i] = seen[i] * eye.zoom + shift[i % 3];
  }

  function put(x, y, z, cell) {
    const pixel = y * width + x;
    if (x >= 0 && x < width && y >= 0 && y < height && z > depth[pixel]) {
      depth[pixel] = z;
      owner[pixel] = cell;
    }
  }

  function triangle(a, b, c, cell) {
    const [ux, uy, uz] = [seen[b] - seen[a], seen[b + 1] - seen[a + 1], seen[b + 2] - seen[a + 2]];
    const [vx, vy, vz] = [seen[c] - seen[a], seen[c + 1] - seen[a + 1], seen[c + 2] - seen[a + 2]];
    const area = ux * vy - uy * vx;
    if (Math.abs(area) < 1e-9) return;
    light[cell] = 0.68 + (0.32 * Math.abs(area)) / Math.hypot(uy * vz - uz * vy, uz * vx - ux * vz, area);
    const right = Math.min(Math.max(seen[a], seen[b], seen[c]), width - 1);
    const bottom = Math.min(Math.max(seen[a + 1], seen[b + 1], seen[c + 1]), height - 1);
    for (let y = Math.max(Math.ceil(Math.min(seen[a + 1], seen[b + 1], seen[c + 1])), 0); y <= bottom; y++) {
      for (let x = Math.max(Math.ceil(Math.min(seen[a], seen[b], seen[c])), 0); x <= right; x++) {
        const s = ((x - seen[a]) * vy - (y - seen[a + 1]) * vx) / area;
        const t = (ux * (y - seen[a + 1]) - uy * (x - seen[a])) / area;
        if (s >= -1e-6 && t >= -1e-6 && s + t <= 1 + 1e-6) put(x, y, seen[a + 2] + s * uz + t * vz, cell);
      }
    }
  }

  function line(a, b, cell) {
    const steps = Math.min(Math.ceil(Math.hypot(seen[b] - seen[a], seen[b + 1] - seen[a + 1])) + 1, 4000);
    light[cell] = 0.85;
    for (let i = 0; i <= steps; i++) {
      const [x, y, z] = [0, 1, 2].map((k) => seen[a + k] + (i / steps) * (seen[b + k] - seen[a + k]));
      for (const [dx, dy] of [[0, 0], [1, 0], [0, 1]]) put(Math.round(x) + dx, Math.round(y) + dy, z + 2, cell);
    }
  }

  function paint() {
    const field = scene.fields[choice.value];
    const stops = field?.signed ? SIGNED : RISING;
    const colours = Array.from({ length: 256 }, (_, byte) => colourOf(stops, byte));
    const values = field ? valuesOf(Number(choice.value)) : new Uint8Array(count).fill(255);
    const ceiling = reach * (2 * cut.value - 1) + 1e-6 * radius;
    project();
    depth.fill(-Infinity);
    owner.fill(-1);
    let shown = 0;
    for (let cell = 0; cell < count; cell++) {
      const first = corners * cell, a = 3 * cells[first], b = 3 * cells[first + 1], c = 3 * cells[first + 2];
      if ((nodes[a + 2] + nodes[c + 2]) / 2 > ceiling) continue;
      if (cell >= scene.shells) line(a, b, cell);
      else for (let i = first + 2; i < first + corners; i++) triangle(a, 3 * cells[i - 1], 3 * cells[i], cell);
    }
    for (let pixel = 0; pixel < owner.length; pixel++) {
      const cell = owner[pixel];
      const edge = cell < scene.shells && (cell !== owner[pixel - 1] || cell !== owner[pixel - width]);
      const colour = cell < 0 ? null : colours[values[cell]];
      for (let k = 0; k < 3; k++) image.data[4 * pixel + k] = colour ? colour[k] * light[cell] * (edge ? 0.86 : 1) : 255;
      image.data[4 * pixel + 3] = 255;
      shown += cell >= 0;
    }
    context.putImageData(image, 0, 0);
    context.font = "20px sans-serif";
    const [right, down] = axes();
    [..."xyz"].forEach((name, k) => {
      context.stroke(new Path2D(`M 70 ${height - 70} l ${40 * right[k]} ${40 * down[k]}`));
      context.fillText(name, 65 + 54 * right[k], height - 64 + 54 * down[k]);
    });
    canvas.dataset.pixels = shown;
    if (!field) return;
    const figure = (value) => Number(value.toPrecision(4));
    scale.children[0].textContent = figure(field.low);
    scale.children[1].style.background = `linear-gradient(to right, ${stops.map((stop) => `rgb(${stop})`)})`;
    scale.children[2].textContent = `${figure(field.high)} ${field.unit}; its values run from ${figure(field.least)} to ${figure(field.most)}`;
  }

  let waiting = false;
  function later() {
    if (!waiting) requestAnimationFrame(() => ((waiting = false), paint()));
    waiting = true;
  }

  canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
  canvas.onpointermove = (event) => {
    const ratio = width / canvas.clientWidth;
    if (!event.buttons) {
      const cell = owner[Math.round(event.offsetY * ratio) * width + Math.round(event.offsetX * ratio)];
      said.textContent = cell >= 0 && cell < scene.shells ? scene.plates[plates[cell]] : "";
      return;
    }
    if (event.shiftKey) [eye.x, eye.y] = [eye.x + event.movementX * ratio, eye.y + event.movementY * ratio];
    else [eye.turn, eye.tilt] = [eye.turn - event.movementX / 150, Math.max(-1.57, Math.min(1.57, eye.tilt + event.movementY / 150))];
    later();
  };
  canvas.onwheel = (event) => {
    if (document.activeElement !== canvas) return; // until it is clicked, the wheel scrolls the page
    event.preventDefault();
    const factor = event.deltaY < 0 ? 1.25 : 0.8;
    [eye.zoom, eye.x, eye.y] = [eye.zoom * factor, eye.x * factor, eye.y * factor];
    later();
  };
  canvas.ondblclick = () => (Object.assign(eye, { zoom: 0, x: 0, y: 0 }), later());
  choice.onchange = cut.oninput = later;
  paint();
})();
