// Coasts, borders and towns, under the street tiles: what is left when there is no internet.

import { decodePolyline } from "./polyline.js";

export const CREDIT = 'Natural Earth · US Census · <a href="https://www.geonames.org" target="_blank" rel="noopener">GeoNames</a>';
const DEGREES = 30; // of one square of data/backdrop
const PRECISION = 3;
const LOOKS = { coasts: { color: "#5b93c7", weight: 1.2 }, borders: { color: "#8b949e", weight: 0.8, opacity: 0.4 } };
const squares = new Map();

export class Backdrop {
  towns = []; // in view, the largest first, as [name, lat, lon]

  constructor(map, onTowns) {
    Object.assign(this, { map, onTowns, layer: L.layerGroup().addTo(map) });
    map.createPane("backdrop").style.zIndex = 150;
    this.renderer = L.canvas({ pane: "backdrop" }); // as SVG, it would be painted again with every change above it
  }

  async draw() {
    const view = (this.view = this.map.getBounds());
    const around = view.pad(0.5);
    const parts = await Promise.all([...squaresIn(around)].map(async ([name, shift]) => [await load(name), shift]));
    if (view !== this.view) return;
    this.layer.clearLayers();
    for (const [kind, look] of Object.entries(LOOKS)) {
      const lines = parts.flatMap(([square, shift]) =>
        square[kind]
          .filter(({ box }) => around.intersects(box.map(([lat, lon]) => [lat, lon + shift])))
          .map((line) => (line.points ??= decodePolyline(line.text, PRECISION)).map(([lat, lon]) => [lat, lon + shift])),
      );
      L.polyline(lines, { ...look, renderer: this.renderer, interactive: false }).addTo(this.layer);
    }
    const towns = parts.flatMap(([square, shift]) => square.towns.map(([name, lat, lon, size]) => [name, lat, lon + shift, size]));
    this.towns = towns.filter(([, lat, lon]) => view.contains([lat, lon])).sort((a, b) => b[3] - a[3]);
    this.onTowns();
  }

  stop() {
    this.view = null;
  }
}

// Each square's name, and the degrees to add to its longitudes beyond the date line.
function* squaresIn(bounds) {
  const [rows, columns] = [180 / DEGREES, 360 / DEGREES];
  const west = Math.floor((bounds.getWest() + 180) / DEGREES);
  for (let row = Math.max(0, Math.floor((bounds.getSouth() + 90) / DEGREES)); row < rows && row * DEGREES - 90 < bounds.getNorth(); row++) {
    for (let column = west; column < west + 2 * columns && column * DEGREES - 180 < bounds.getEast(); column++) {
      const turns = Math.floor(column / columns);
      yield [`${row}-${column - turns * columns}`, 360 * turns];
    }
  }
}

function load(name) {
  const nothing = () => {
    squares.delete(name);
    return { coasts: [], borders: [], towns: [] };
  };
  if (!squares.has(name)) squares.set(name, fetch(new URL(`../../backdrop/${name}.json`, import.meta.url)).then((reply) => reply.json()).catch(nothing));
  return squares.get(name);
}
