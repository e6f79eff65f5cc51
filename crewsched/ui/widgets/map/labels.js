// Text on the map. Each label takes the first side of its position that is free.

import { element, textWidth } from "../dom.js";

const HEIGHT = 15;
const GAP = 9;

export function textMarker(at, className, text, style = {}, options = {}) {
  const html = element("span", { className }, text);
  Object.assign(html.style, style);
  return L.marker(at, { icon: L.divIcon({ html, className: "", iconSize: [0, 0] }), interactive: false, keyboard: false, ...options });
}

export class Labels {
  boxes = [];

  constructor(map) {
    this.map = map;
  }

  // A `soft` place is covered only if a label has nowhere else to go.
  reserve(at, radius, soft = false) {
    const { x, y } = this.map.latLngToLayerPoint(at);
    this.boxes.push({ x, y, width: 2 * radius, height: 2 * radius, soft });
  }

  // The style that puts it beside `at`, or null if there is no room.
  beside(at, text) {
    const width = textWidth(text, 11.5) + 9;
    const [across, down] = [width / 2 + GAP, HEIGHT / 2 + GAP];
    const sides = [[0, -down], [across, 0], [-across, 0], [0, down]];
    const side = [this.boxes, this.boxes.filter(({ soft }) => !soft)].reduce((found, boxes) => found ?? sides.find(([dx, dy]) => this.take(at, dx, dy, width, HEIGHT, boxes)), null);
    return side ? { marginLeft: `${side[0]}px`, marginTop: `${side[1]}px` } : null;
  }

  // Whether there is room right on `at`, with plenty to spare.
  roomy(at, text) {
    return this.take(at, 0, 0, textWidth(text, 11.5) + 22, HEIGHT + 12);
  }

  take(at, dx, dy, width, height, boxes = this.boxes) {
    const point = this.map.latLngToLayerPoint(at);
    const [x, y] = [point.x + dx, point.y + dy];
    const free = boxes.every((box) => Math.abs(box.x - x) >= (box.width + width) / 2 || Math.abs(box.y - y) >= (box.height + height) / 2);
    if (free) this.boxes.push({ x, y, width, height });
    return free;
  }
}
