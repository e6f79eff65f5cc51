// Text on the map. Each label takes the first side of its position that is free.

import { element, textWidth } from "../../dom.js";

const HEIGHT = 14;
const GAP = 9;
const widthOf = (text) => textWidth(text, 10.5) + 9;

export function textMarker(at, className, text, style = {}, options = {}) {
  const html = element("span", { className }, text);
  Object.assign(html.style, style);
  return L.marker(at, { icon: L.divIcon({ html, className: "", iconSize: [0, 0] }), interactive: false, keyboard: false, ...options });
}

export class Labels {
  constructor(map, taken = []) {
    Object.assign(this, { map, boxes: [...taken] });
  }

  // A `soft` place is covered only if a label has nowhere else to go.
  reserve(at, radius, soft = false) {
    const { x, y } = this.map.latLngToLayerPoint(at);
    this.boxes.push({ x, y, width: 2 * radius, height: 2 * radius, soft });
  }

  reserveUnder({ offsetLeft, offsetTop, offsetWidth: width, offsetHeight: height }) {
    const { x, y } = this.map.containerPointToLayerPoint([offsetLeft + width / 2, offsetTop + height / 2]);
    this.boxes.push({ x, y, width, height });
  }

  // The style that puts it beside `at`, or null if there is no room.
  beside(at, text, { gap = GAP, overSoft = true } = {}) {
    const width = widthOf(text);
    const [across, down] = [width / 2 + gap, HEIGHT / 2 + gap];
    const corners = [[1, -1], [-1, -1], [1, 1], [-1, 1]].map(([right, below]) => [right * (across - 3), below * (down - 3)]);
    const sides = [[0, -down], [across, 0], [-across, 0], [0, down], ...corners];
    const among = (boxes) => sides.find(([dx, dy]) => this.take(at, dx, dy, width, HEIGHT, boxes));
    const side = among(this.boxes) ?? (overSoft && among(this.boxes.filter(({ soft }) => !soft)));
    return side ? { marginLeft: `${side[0]}px`, marginTop: `${side[1]}px` } : null;
  }

  // Whether there is room right on `at`.
  on(at, text) {
    return this.take(at, 0, 0, widthOf(text), HEIGHT);
  }

  // The same, with plenty to spare.
  roomy(at, text) {
    return this.take(at, 0, 0, widthOf(text) + 16, HEIGHT + 12);
  }

  take(at, dx, dy, width, height, boxes = this.boxes) {
    const point = this.map.latLngToLayerPoint(at);
    const [x, y] = [point.x + dx, point.y + dy];
    const free = boxes.every((box) => Math.abs(box.x - x) >= (box.width + width) / 2 || Math.abs(box.y - y) >= (box.height + height) / 2);
    if (free) this.boxes.push({ x, y, width, height });
    return free;
  }
}
