// The controls of the 3D view, the value under the pointer, and what a click shows. All text is set as text.

const byId = (id) => document.getElementById(id);
const figures = (value, count = 3) => String(Number(value.toPrecision(Math.max(count, Math.ceil(Math.log10(Math.abs(value) || 1))))));
// A utilisation above 1 is never shown as 1.000.
const utilisationText = (value) => (value < 10 ? (value > 1 ? Math.max(value, 1.001) : value).toFixed(3) : figures(value));
const FIRST_EYE = { turn: -0.65, tilt: 0.5, zoom: 0, x: 0, y: 0 };
// The slider of the deformed shape, at its end, makes the largest movement this share of the model's half size.
const LARGEST_MOVEMENT = 0.3;
// A pointer that moves by fewer pixels than this has clicked, and not dragged.
const CLICK_SLACK = 4;

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

class Controls {
  constructor(model) {
    this.model = model;
    this.canvas = byId("view");
    this.painter = new Painter(this.canvas, model);
    this.view = { eye: { ...FIRST_EYE } };
    // A field of utilisation is seen from the side on which the governing point lies.
    const governing = model.places.find((place) => place.rank === 1)?.point;
    const isUtilisation = model.fields[byId("field").value]?.isUtilisation;
    if (isUtilisation && governing && governing[2] < 0) this.view.eye.tilt = -FIRST_EYE.tilt;
    this.listen();
    this.readAll();
    this.paint();
  }

  readAll() {
    this.readField();
    this.readPlane();
    this.readShape();
    this.readMagnification();
  }

  readField() {
    const { model, view } = this;
    const index = Number(byId("field").value);
    const field = (view.field = model.fields[index]);
    view.values = field ? model.valuesOf(index) : new Float32Array(model.cellCount).fill(NaN);
    view.colours = Array.from(view.values, (value) => colourOf(field, value));
    if (!field) return;
    const [low, bar, high, remarks] = byId("scale").children;
    low.textContent = figures(field.low);
    bar.style.background = `linear-gradient(to right, ${stopsOf(field).map((stop) => `rgb(${stop})`)})`;
    high.textContent = `${figures(field.high)} ${field.unit}`;
    remarks.textContent = field.isUtilisation ? "Magenta is above 1." : "";
    if (field.hasValues) remarks.textContent += ` The values run from ${figures(field.least, 4)} to ${figures(field.most, 4)}.`;
  }

  readPlane() {
    const { halfSize, middle } = this.model;
    const choice = byId("plane").value; // such as "+z", which takes away the side of larger z
    const axis = "xyz".indexOf(choice[1]);
    byId("cut").disabled = !choice;
    this.view.plane = null;
    byId("plane-at").textContent = "";
    if (!choice) return;
    // The slider reaches a little beyond the model, so that the outermost plate can be kept.
    const position = 1.0001 * halfSize[axis] * (2 * byId("cut").value - 1);
    this.view.plane = { axis, position, sign: choice[0] === "+" ? 1 : -1 };
    byId("plane-at").textContent = `${choice[1]} = ${Math.round(position + middle[axis])} mm`;
  }

  readShape() {
    const choice = byId("shape").value;
    this.view.movements = choice ? this.model.movementsOf(Number(choice)) : null;
    byId("magnify").disabled = !choice;
  }

  readMagnification() {
    const shape = this.model.shapes[byId("shape").value];
    byId("magnified").textContent = "";
    if (!shape) return;
    const largest = this.view.movements.reduce((most, movement) => Math.max(most, Math.abs(movement)), 0);
    const factor = (byId("magnify").value * LARGEST_MOVEMENT * Math.max(...this.model.halfSize)) / largest;
    this.view.magnification = Number(factor.toPrecision(2));
    if (shape.unit) byId("magnified").textContent = `× ${this.view.magnification}`;
  }

  paint() {
    this.canvas.dataset.pixels = this.painter.paint(this.view);
  }

  paintSoon() {
    if (this.isWaiting) return;
    this.isWaiting = true;
    requestAnimationFrame(() => {
      this.isWaiting = false;
      this.paint();
    });
  }

  listen() {
    const { canvas } = this;
    const onInput = (id, ...readers) =>
      byId(id).addEventListener("input", () => {
        readers.forEach((reader) => reader.call(this));
        this.paintSoon();
      });
    onInput("field", this.readField);
    onInput("plane", this.readPlane);
    onInput("cut", this.readPlane);
    onInput("shape", this.readShape, this.readMagnification);
    onInput("magnify", this.readMagnification);

    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.dragged = 0;
    };
    canvas.onpointermove = (event) => (event.buttons ? this.drag(event) : this.showValue(event));
    canvas.onpointerleave = () => (byId("said").hidden = true);
    canvas.onclick = (event) => this.dragged < CLICK_SLACK && this.showPlaces(this.pick(event));
    canvas.onwheel = (event) => this.zoom(event);
    canvas.ondblclick = () => {
      Object.assign(this.view.eye, { zoom: 0, x: 0, y: 0 });
      this.paintSoon();
    };
  }

  // The canvas has more pixels than it takes on the screen.
  pixelOf(event) {
    const ratio = this.canvas.width / this.canvas.clientWidth;
    return { x: Math.round(event.offsetX * ratio), y: Math.round(event.offsetY * ratio), ratio };
  }

  pick(event) {
    const { x, y } = this.pixelOf(event);
    return this.painter.pick(x, y);
  }

  drag(event) {
    const { eye } = this.view;
    const { ratio } = this.pixelOf(event);
    this.dragged += Math.abs(event.movementX) + Math.abs(event.movementY);
    byId("said").hidden = true;
    if (event.shiftKey) {
      eye.x += event.movementX * ratio;
      eye.y += event.movementY * ratio;
    } else {
      eye.turn -= event.movementX / 150;
      eye.tilt = Math.max(-1.57, Math.min(1.57, eye.tilt + event.movementY / 150));
    }
    this.paintSoon();
  }

  // The point under the pointer stays where it is. Until the view is clicked, the wheel scrolls the page.
  zoom(event) {
    if (document.activeElement !== this.canvas) return;
    event.preventDefault();
    const { eye } = this.view;
    const { x, y } = this.pixelOf(event);
    const [fromMiddleX, fromMiddleY] = [x - this.canvas.width / 2, y - this.canvas.height / 2];
    const factor = event.deltaY < 0 ? 1.25 : 0.8;
    eye.zoom *= factor;
    eye.x = fromMiddleX + (eye.x - fromMiddleX) * factor;
    eye.y = fromMiddleY + (eye.y - fromMiddleY) * factor;
    this.paintSoon();
  }

  showValue(event) {
    const lines = this.describe(this.pick(event));
    const label = byId("said");
    label.hidden = !lines.length;
    label.replaceChildren(...lines.map((line) => element("div", "", line)));
    const isOnTheRight = event.offsetX > this.canvas.clientWidth / 2;
    label.style.left = `${event.offsetX + (isOnTheRight ? -label.offsetWidth - 14 : 14)}px`;
    label.style.top = `${event.offsetY + 14}px`;
  }

  describe({ cell, segment, places }) {
    const { model, view } = this;
    if (places.length) return places.reverse().map((place) => `${place.name}: ${place.shownUtilisation}`);
    if (segment) return [segment.place.name, `Utilisation here: ${utilisationText(segment.utilisation)}`];
    if (cell === NOTHING) return [];
    const lines = [cell < model.shellCount ? model.plates[model.plateOfCell[cell]] : "beam"];
    const value = view.values[cell];
    if (!Number.isNaN(value)) {
      const valueText = view.field.isUtilisation ? utilisationText(value) : figures(value);
      lines.push(`${view.field.name} = ${valueText} ${view.field.unit}`.trim());
    }
    if (model.hasEdges) lines.push(this.middleOf(cell));
    return lines;
  }

  middleOf(cell) {
    const { cells, cornerCount, nodes, middle } = this.model;
    const corners = [...new Set(cells.subarray(cornerCount * cell, cornerCount * (cell + 1)))];
    const coordinates = [..."xyz"].map((name, axis) => {
      const sum = corners.reduce((total, node) => total + nodes[3 * node + axis], 0);
      return `${name} = ${Math.round(sum / corners.length + middle[axis])}`;
    });
    return `${coordinates.join(", ")} mm`;
  }

  // A point comes before a weld, and a weld before the plate under it. A weld has a place for each of its sides.
  placesOf({ cell, segment, places }) {
    const { model } = this;
    if (places.length) return places;
    if (segment) {
      const sameEnds = (other) => [0, 1, 2].every((k) => other.ends[k] + other.ends[k + 3] === segment.ends[k] + segment.ends[k + 3]);
      return [...new Set(model.segments.filter(sameEnds).map((other) => other.place))];
    }
    return model.places.filter((place) => place.elementRuns.some(([first, last]) => first <= cell && cell <= last));
  }

  showPlaces(picked) {
    if (!this.model.places.length) return;
    const places = this.placesOf(picked).sort((first, second) => second.utilisation - first.utilisation);
    const introduction = places.length
      ? "Each utilisation is the largest of the whole plate, panel or weld, which may lie elsewhere than the click."
      : "No check was made at this place.";
    byId("picked").replaceChildren(element("p", "quiet", introduction), ...places.map(placeEntry));
  }
}

function stateOf(place) {
  if (!place.isMet) return ["failed", "NOT MET"];
  return place.isScreening ? ["open", "not verified, since the mesh is too coarse"] : ["met", "met"];
}

// A check of the verdict has a link to its working in the page. Any other place opens its working here.
function placeEntry(place) {
  const [style, state] = stateOf(place);
  const outcome = element("span", style, `${place.shownUtilisation}, ${state}`);
  if (place.rank) {
    const link = Object.assign(element("a", "", `Go to check ${place.rank}`), { href: `#check-${place.rank}` });
    return element("p", "", `${place.name}: `, outcome, ". ", link);
  }
  const { clause, steps, notes } = place.working;
  const rows = steps.map((cells) => element("tr", "", ...cells.map((cell, i) => element("td", i === 2 ? "number" : "", cell))));
  return element(
    "details",
    "",
    element("summary", "", `${place.name}: `, outcome, ". Show its working"),
    element("div", "quiet", clause),
    element("table", "working", ...rows),
    ...notes.map((note) => element("p", "", `Note: ${note}.`)),
  );
}

const controlsReady = document.getElementById("scene") ? readModel().then((model) => new Controls(model)) : Promise.resolve(null);
