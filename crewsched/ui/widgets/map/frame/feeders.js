// A network's lines, under everything else. As Leaflet's own shapes, 40,000 take seconds to draw.

import { nearTo } from "./crews.js";

const ON_LIGHT = { live: "#86b99a", out: "#1f2937", chosen: "#ea580c" };
const ON_DARK = { live: "#6ee7a0", out: "#6b7280", chosen: "#fb923c" };
const WIDTHS = { live: 1, out: 1.2, chosen: 2.5 };
const MARGIN = 0.25; // of the view, so that a short drag uncovers nothing

export class Feeders {
  constructor(map) {
    this.map = map;
    const pane = map.createPane("feeders");
    Object.assign(pane.style, { zIndex: 350, pointerEvents: "none" });
    this.canvas = L.DomUtil.create("canvas", "feeders", pane);
  }

  // `damaged` are the zones that have a fault, and `chosen` that of the selected one.
  draw(network, chosen) {
    this.wanted = [network, chosen];
    if (network?.address !== this.address) return this.load(network?.address);
    const { map, shapes } = this;
    const looks = JSON.stringify([network?.damaged, chosen, map.getPixelBounds(), map.getZoom()]);
    if (!shapes || looks === this.looks) return;
    this.looks = looks;
    const kinds = kindsOf(shapes.parents, new Set(network.damaged), chosen);
    this.paint(kinds);
    this.canvas.dataset.out = kinds.filter((kind) => kind !== "live").length;
  }

  async load(address) {
    Object.assign(this, { address, shapes: null, looks: null });
    this.canvas.width = 0;
    const answer = address && (await fetch(address).catch(() => null));
    if (address !== this.address) return;
    if (!answer?.ok) return (this.address = undefined); // the next drawing tries again
    this.shapes = projected(await answer.json(), this.map);
    this.draw(...this.wanted);
  }

  paint(kinds) {
    const { map, canvas, shapes } = this;
    const [size, scale] = [map.getSize().multiplyBy(1 + 2 * MARGIN).round(), 2 ** map.getZoom()];
    const corner = map.containerPointToLayerPoint(map.getSize().multiplyBy(-MARGIN)).round();
    const { x: left, y: top } = corner.add(map.getPixelOrigin());
    L.DomUtil.setPosition(canvas, corner);
    Object.assign(canvas, { width: size.x * devicePixelRatio, height: size.y * devicePixelRatio });
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    const paths = { live: new Path2D(), out: new Path2D(), chosen: new Path2D() };
    const { zones, ends } = shapes;
    for (let span = 0; span < zones.length; span++) {
      const [x1, y1, x2, y2] = [ends[4 * span] * scale - left, ends[4 * span + 1] * scale - top, ends[4 * span + 2] * scale - left, ends[4 * span + 3] * scale - top];
      if (Math.max(x1, x2) < 0 || Math.min(x1, x2) > size.x || Math.max(y1, y2) < 0 || Math.min(y1, y2) > size.y) continue;
      const path = paths[kinds[zones[span]] ?? "out"]; // no source feeds one with no zone
      path.moveTo(x1, y1);
      path.lineTo(x2, y2);
    }
    const pen = canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    for (const [kind, path] of Object.entries(paths)) {
      // Hairlines are drawn many times faster, and a crowd of spans needs no more.
      const width = zones.length > 5000 && map.getZoom() < 13 ? 1 / devicePixelRatio : WIDTHS[kind];
      Object.assign(pen, { strokeStyle: colourOf(kind), lineWidth: width, globalAlpha: kind === "out" ? 0.6 : 1 }).stroke(path);
    }
  }
}

export function colourOf(kind) {
  const [red] = getComputedStyle(document.body).color.match(/\d+/g);
  return (red > 128 ? ON_DARK : ON_LIGHT)[kind];
}

// A zone comes after its parent, and has no power if that has none.
function kindsOf(parents, damaged, chosen) {
  const kinds = [];
  parents.forEach((parent, zone) => {
    const above = kinds[parent] ?? "live";
    kinds.push(zone === chosen || above === "chosen" ? "chosen" : damaged.has(zone) ? "out" : above);
  });
  return kinds;
}

// In pixels at zoom 0, from what network_shapes.py sends.
function projected({ parents, spans }, map) {
  const count = spans.length / 5;
  const [zones, ends] = [new Int32Array(count), new Float64Array(4 * count)];
  const middle = map.getCenter().lng;
  let [lat, lon] = [0, 0];
  for (let span = 0; span < count; span++) {
    const [zone, north, east, up, across] = spans.slice(5 * span, 5 * span + 5);
    [zones[span], lat, lon] = [zone, lat + north, lon + east];
    const [from, to] = [[lat, lon], [lat + up, lon + across]].map(([y, x]) => map.project([y / 1e5, nearTo(x / 1e5, middle)], 0));
    ends.set([from.x, from.y, to.x, to.y], 4 * span);
  }
  return { parents, zones, ends };
}
