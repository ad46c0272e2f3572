// Paints a model on a canvas. It has a depth buffer of its own, so it needs no WebGL and no other file.

const RISING = [[48, 18, 59], [65, 105, 225], [27, 207, 212], [97, 252, 108], [243, 198, 58], [243, 99, 21], [122, 4, 3]];
const SIGNED = [[5, 48, 97], [67, 147, 195], [247, 247, 247], [214, 96, 77], [103, 0, 31]];
const PALE = [[171, 201, 240], [150, 222, 200], [236, 230, 150], [245, 180, 140]];
const NO_VALUE = [208, 212, 218];
const FAILING = [224, 64, 251];
const INK = [28, 36, 48];
const NOTHING = -1;
const POINT_RADIUS = 9;

const colourOfState = (place) => (place.isMet ? "#2e7d32" : "#c62828");

function stopsOf(field) {
  if (field?.name === "thickness") return PALE;
  return field?.signed ? SIGNED : RISING;
}

function colourOf(field, value) {
  if (Number.isNaN(value)) return NO_VALUE;
  if (field.isUtilisation && value > 1) return FAILING;
  const stops = stopsOf(field);
  const share = Math.max(0, Math.min(0.9999, (value - field.low) / (field.high - field.low)));
  const position = share * (stops.length - 1);
  const before = Math.floor(position);
  return stops[before].map((start, i) => start + (position - before) * (stops[before + 1][i] - start));
}

// `view` is what the controls have chosen: the eye, the field and its values, the section plane and the deformed shape.
class Painter {
  constructor(canvas, model) {
    this.model = model;
    this.width = canvas.width;
    this.height = canvas.height;
    this.context = canvas.getContext("2d");
    this.image = this.context.createImageData(this.width, this.height);
    const pixelCount = this.width * this.height;
    this.depth = new Float32Array(pixelCount);
    this.cellAt = new Int32Array(pixelCount);
    this.segmentAt = new Int32Array(pixelCount);
    this.isOnPlane = new Uint8Array(pixelCount);
    this.screen = new Float32Array(model.nodes.length); // for each node: right, down, and towards the eye
    this.light = new Float32Array(model.cellCount);
    this.points = [];
  }

  // Returns the number of pixels that the model covers.
  paint(view) {
    this.view = view;
    this.projectNodes();
    this.depth.fill(-Infinity);
    this.cellAt.fill(NOTHING);
    this.segmentAt.fill(NOTHING);
    this.isOnPlane.fill(0);
    this.paintCells();
    // Welds and points keep their places, so they are left off a deformed shape.
    const isDeformed = Boolean(view.movements);
    if (view.field?.isUtilisation && !isDeformed) this.paintWelds();
    const covered = this.colourPixels();
    this.context.putImageData(this.image, 0, 0);
    this.points = isDeformed ? [] : this.paintPoints();
    this.paintAxes();
    return covered;
  }

  // The directions in the model that point to the right, downwards, and towards the eye.
  directions() {
    const { turn, tilt } = this.view.eye;
    const [cosTurn, sinTurn, cosTilt, sinTilt] = [Math.cos(turn), Math.sin(turn), Math.cos(tilt), Math.sin(tilt)];
    return [
      [cosTurn, sinTurn, 0],
      [sinTurn * sinTilt, -cosTurn * sinTilt, -cosTilt],
      [sinTurn * cosTilt, -cosTurn * cosTilt, sinTilt],
    ];
  }

  projectNodes() {
    const { nodes } = this.model;
    const { eye, movements, magnification } = this.view;
    const screen = this.screen;
    const directions = this.directions();
    const reach = [1e-9, 1e-9];
    screen.fill(0);
    for (let i = 0; i < nodes.length; i += 3) {
      for (let axis = 0; axis < 3; axis++) {
        const coordinate = nodes[i + axis] + (movements ? magnification * movements[i + axis] : 0);
        for (let k = 0; k < 3; k++) screen[i + k] += directions[k][axis] * coordinate;
      }
      for (let k = 0; k < 2; k++) reach[k] = Math.max(reach[k], Math.abs(screen[i + k]));
    }
    // A zoom of 0 asks for the whole model.
    eye.zoom ||= 0.46 * Math.min(this.width / reach[0], this.height / reach[1]);
    this.shift = [this.width / 2 + eye.x, this.height / 2 + eye.y, 0];
    for (let i = 0; i < screen.length; i++) screen[i] = screen[i] * eye.zoom + this.shift[i % 3];
  }

  project([x, y, z]) {
    const { zoom } = this.view.eye;
    return this.directions().map((along, k) => zoom * (along[0] * x + along[1] * y + along[2] * z) + this.shift[k]);
  }

  // How far a point lies beyond the section plane, in pixels. All that lies beyond it is taken away.
  beyondPlane(coordinates, start = 0) {
    const { plane, eye } = this.view;
    return plane ? eye.zoom * plane.sign * (coordinates[start + plane.axis] - plane.position) : -1e9;
  }

  paintCells() {
    const { cells, cornerCount, cellCount, shellCount, nodes } = this.model;
    for (let cell = 0; cell < cellCount; cell++) {
      const first = cornerCount * cell;
      if (cell < shellCount) {
        for (let i = first + 2; i < first + cornerCount; i++) {
          this.paintTriangle(3 * cells[first], 3 * cells[i - 1], 3 * cells[i], cell);
        }
      } else {
        const ends = [3 * cells[first], 3 * cells[first + 1]];
        const [start, end] = ends.map((i) => [...this.screen.subarray(i, i + 3), this.beyondPlane(nodes, i)]);
        this.light[cell] = 0.85;
        this.alongLine(start, end, 2, (pixel, nearness) => this.put(pixel, nearness + 2, cell, false));
      }
    }
  }

  put(pixel, nearness, cell, isOnPlane) {
    if (nearness <= this.depth[pixel]) return;
    this.depth[pixel] = nearness;
    this.cellAt[pixel] = cell;
    this.isOnPlane[pixel] = isOnPlane;
  }

  // a, b and c are the corners' positions in `screen`.
  paintTriangle(a, b, c, cell) {
    const { screen, width, height, model } = this;
    const beyondA = this.beyondPlane(model.nodes, a);
    const beyondB = this.beyondPlane(model.nodes, b);
    const beyondC = this.beyondPlane(model.nodes, c);
    const crossesPlane = Math.max(beyondA, beyondB, beyondC) > 0;
    if (Math.min(beyondA, beyondB, beyondC) > 0) return;

    const ux = screen[b] - screen[a], uy = screen[b + 1] - screen[a + 1], uz = screen[b + 2] - screen[a + 2];
    const vx = screen[c] - screen[a], vy = screen[c + 1] - screen[a + 1], vz = screen[c + 2] - screen[a + 2];
    const area = ux * vy - uy * vx;
    if (Math.abs(area) < 1e-9) return;
    this.light[cell] = 0.68 + (0.32 * Math.abs(area)) / Math.hypot(uy * vz - uz * vy, uz * vx - ux * vz, area);

    const left = Math.max(Math.ceil(Math.min(screen[a], screen[b], screen[c])), 0);
    const right = Math.min(Math.max(screen[a], screen[b], screen[c]), width - 1);
    const top = Math.max(Math.ceil(Math.min(screen[a + 1], screen[b + 1], screen[c + 1])), 0);
    const bottom = Math.min(Math.max(screen[a + 1], screen[b + 1], screen[c + 1]), height - 1);
    for (let y = top; y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        // The pixel lies at a + s (b - a) + t (c - a).
        const s = ((x - screen[a]) * vy - (y - screen[a + 1]) * vx) / area;
        const t = (ux * (y - screen[a + 1]) - uy * (x - screen[a])) / area;
        if (s < -1e-6 || t < -1e-6 || s + t > 1 + 1e-6) continue;
        const beyond = crossesPlane ? beyondA + s * (beyondB - beyondA) + t * (beyondC - beyondA) : -Infinity;
        if (beyond <= 0) this.put(y * width + x, screen[a + 2] + s * uz + t * vz, cell, beyond > -3);
      }
    }
  }

  // Visit the pixels of a line. Each end is [right, down, nearness, distance beyond the section plane].
  alongLine(start, end, thickness, visit) {
    const stepCount = Math.min(Math.ceil(Math.hypot(end[0] - start[0], end[1] - start[1])) + 1, 4000);
    for (let step = 0; step <= stepCount; step++) {
      const [x, y, nearness, beyond] = start.map((value, k) => value + (step / stepCount) * (end[k] - value));
      const left = Math.round(x - thickness / 2);
      const top = Math.round(y - thickness / 2);
      const isOnCanvas = left >= 0 && top >= 0 && left + thickness < this.width && top + thickness < this.height;
      if (beyond > 0 || !isOnCanvas) continue;
      for (let row = top; row < top + thickness; row++) {
        for (let column = left; column < left + thickness; column++) visit(row * this.width + column, nearness);
      }
    }
  }

  // A weld lies on the mid-surface of its plate, so it shows on both faces. One that fails shows through all plates.
  paintWelds() {
    this.model.segments.forEach(({ ends, utilisation }, index) => {
      const [start, end] = [ends.slice(0, 3), ends.slice(3)].map((point) => [...this.project(point), this.beyondPlane(point)]);
      const fails = utilisation > 1;
      this.alongLine(start, end, fails ? 5 : 3, (pixel, nearness) => {
        if (fails || nearness + 6 > this.depth[pixel]) this.segmentAt[pixel] = index;
      });
    });
  }

  colourPixels() {
    const { cellAt, segmentAt, width, model } = this;
    const { field, colours } = this.view;
    const pixels = this.image.data;
    const outlined = (cell) => (model.hasEdges || cell === NOTHING ? cell : model.plateOfCell[cell]);
    let covered = 0;
    pixels.fill(255);
    for (let pixel = 0; pixel < cellAt.length; pixel++) {
      const cell = cellAt[pixel];
      const segment = segmentAt[pixel];
      if (cell === NOTHING && segment === NOTHING) continue;
      covered++;
      let colour = INK;
      let brightness = 1;
      if (segment !== NOTHING) {
        colour = colourOf(field, model.segments[segment].utilisation);
      } else if (!this.isOnPlane[pixel]) {
        const here = outlined(cell);
        const isEdge = here !== outlined(cellAt[pixel - 1]) || here !== outlined(cellAt[pixel - width]);
        const edgeBrightness = model.hasEdges ? 0.86 : 0.45;
        colour = colours[cell];
        brightness = this.light[cell] * (isEdge && cell < model.shellCount ? edgeBrightness : 1);
      }
      for (let k = 0; k < 3; k++) pixels[4 * pixel + k] = colour[k] * brightness;
    }
    return covered;
  }

  // The checks of the verdict are drawn on top of all else. Returns where they were drawn.
  paintPoints() {
    const { context } = this;
    const places = this.model.places.filter((place) => place.rank && this.dotOf(place) && this.beyondPlane(this.dotOf(place)) <= 0);
    places.sort((first, second) => second.rank - first.rank);
    places.filter((place) => !place.point).forEach((place) => this.paintFrame(place));
    context.font = "bold 18px sans-serif";
    context.lineWidth = 3;
    context.strokeStyle = "white";
    return places.map((place) => {
      const [x, y] = this.project(this.dotOf(place));
      context.fillStyle = colourOfState(place);
      context.beginPath();
      context.arc(x, y, POINT_RADIUS, 0, 2 * Math.PI);
      context.fill();
      context.stroke();
      if (place.rank === 1) {
        context.strokeText("1 governs", x + 14, y - 10);
        context.fillText("1 governs", x + 14, y - 10);
      }
      return { x, y, place };
    });
  }

  // A check of a whole cross-section has its dot on a corner of its frame.
  dotOf(place) {
    const [, halfWidth, halfHeight] = this.model.halfSize;
    return place.point ?? (place.station === null ? null : [place.station, halfWidth, halfHeight]);
  }

  paintFrame(place) {
    const { context } = this;
    const [x, y, z] = this.dotOf(place);
    context.beginPath();
    for (const corner of [[x, y, z], [x, -y, z], [x, -y, -z], [x, y, -z]]) context.lineTo(...this.project(corner).slice(0, 2));
    context.closePath();
    context.lineWidth = place.isMet ? 1.5 : 4;
    context.strokeStyle = colourOfState(place);
    context.stroke();
  }

  paintAxes() {
    const { context, height } = this;
    const [right, down] = this.directions();
    context.font = "20px sans-serif";
    context.lineWidth = 1.5;
    context.strokeStyle = context.fillStyle = `rgb(${INK})`;
    [..."xyz"].forEach((name, k) => {
      context.stroke(new Path2D(`M 70 ${height - 70} l ${40 * right[k]} ${40 * down[k]}`));
      context.fillText(name, 65 + 54 * right[k], height - 64 + 54 * down[k]);
    });
  }

  // What lies at a pixel: a cell, the nearest piece of a weld, and the places whose points are there.
  pick(x, y) {
    const cell = this.cellAt[y * this.width + x] ?? NOTHING;
    const places = this.points.filter((point) => Math.hypot(point.x - x, point.y - y) <= POINT_RADIUS + 2);
    let segment = null;
    let leastDistance = 5;
    for (let row = y - 4; row <= y + 4; row++) {
      for (let column = x - 4; column <= x + 4; column++) {
        const index = this.segmentAt[row * this.width + column] ?? NOTHING;
        const distance = Math.hypot(column - x, row - y);
        if (index !== NOTHING && distance < leastDistance) [segment, leastDistance] = [this.model.segments[index], distance];
      }
    }
    return { cell, segment, places: places.map((point) => point.place) };
  }
}
