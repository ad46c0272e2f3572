// Unpacks the scene that scene.py has written into the page.

async function inflated(base64) {
  const packed = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).arrayBuffer();
}

// Numbers of two bytes are stored as all their low bytes, and then all their high bytes.
function twoByteNumbers(buffer, offset, count) {
  const bytes = new Uint8Array(buffer, offset, 2 * count);
  return Uint16Array.from({ length: count }, (_, i) => bytes[i] | (bytes[count + i] << 8));
}

// The value of an IEEE 754 float of two bytes.
function halfFloat(bits) {
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  if (exponent === 31) return NaN;
  const size = exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14;
  return bits >> 15 ? -size : size;
}

async function readModel() {
  const scene = JSON.parse(document.getElementById("scene").textContent);
  const buffer = await inflated(scene.data);
  const places = JSON.parse(new TextDecoder().decode(await inflated(scene.places)));
  const cellCount = scene.shellCount + scene.beamCount;
  const nodes = new Float32Array(buffer, 0, 3 * scene.nodeCount);
  const cells = new Uint32Array(buffer, nodes.byteLength, scene.cornerCount * cellCount);
  const plateOfCell = new Uint32Array(buffer, cells.byteOffset + cells.byteLength, cellCount);
  const startOfFields = plateOfCell.byteOffset + plateOfCell.byteLength;
  const startOfShapes = startOfFields + 2 * cellCount * scene.fields.length;

  // Half the model's size along x, y and z. The nodes are measured from its middle.
  const halfSize = [1e-9, 1e-9, 1e-9];
  nodes.forEach((coordinate, i) => (halfSize[i % 3] = Math.max(halfSize[i % 3], Math.abs(coordinate))));

  // The pieces of all welds. The worst come last, so that they are drawn on top.
  const segments = places.flatMap((place) =>
    place.segments.map((ends, i) => ({ ends, place, utilisation: place.segmentUtilisations[i] })),
  );
  segments.sort((first, second) => first.utilisation - second.utilisation);

  // The value of a field in each cell. It is NaN where the field has none.
  function valuesOf(index) {
    const bits = twoByteNumbers(buffer, startOfFields + 2 * cellCount * index, cellCount);
    return Float32Array.from(bits, (half) => halfFloat(half) * scene.fields[index].storedUnit);
  }

  // The movement of each node in a deformed shape, in the order of `nodes`.
  function movementsOf(index) {
    const bits = twoByteNumbers(buffer, startOfShapes + 2 * nodes.length * index, nodes.length);
    const steps = new Int16Array(bits.buffer);
    return nodes.map((_, i) => steps[(i % 3) * scene.nodeCount + Math.floor(i / 3)] * scene.shapes[index].step);
  }

  return { ...scene, places, segments, cellCount, nodes, cells, plateOfCell, halfSize, valuesOf, movementsOf };
}
