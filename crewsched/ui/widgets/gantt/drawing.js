// Draws lanes as SVG with no need of a style sheet, so that screen, picture and print are alike.

import { FONT, svg, textWidth } from "../dom.js";
import { clockOf, duration, marked, PRIORITIES, STATUSES } from "../wording.js";

export const AXIS_HEIGHT = 17;
const CENTER_WIDTH = 16;
const [GREY, RED, AMBER, INK] = ["#8b949e", "#dc2626", "#f59e0b", "#111827"];

// By status, a bar's attributes and the colour of its label.
const LOOKS = {
  done: () => [{ fill: "#cbcfd4", stroke: GREY }, "#30363d"],
  left: () => [{ fill: "#fde9c4", stroke: "#b45309", "stroke-dasharray": "3 2" }, "#30363d"],
  working: (colour) => [{ fill: colour }, "#fff"],
  overdue: () => [{ fill: "#b91c1c", stroke: AMBER, "stroke-dasharray": "4 2", "stroke-width": 2 }, "#fff"],
  planned: (colour) => [{ fill: `color-mix(in srgb, ${colour} 28%, #fff)`, stroke: colour }, INK],
};
const MOVED = { stroke: "currentColor", "stroke-width": 2 }; // in its crew's colour still
const GHOST = { fill: "none", stroke: "currentColor", "stroke-dasharray": "3 2" };
const OFF = { fill: GREY, "fill-opacity": 0.22 };
const kindOf = ({ status }) => (status === "driving" ? "working" : status);

export class Drawing {
  // `view` has the `lanes` to draw, their `laneHeight`, the `width`, the `window`, the `focus`, and the faults `shown`.
  constructor(chart, view) {
    Object.assign(this, chart, view, { time: clockOf(chart.clock) });
    this.left = CENTER_WIDTH + 8 + Math.min(100, Math.max(0, ...this.lanes.map(({ crew }) => textWidth(crew, 11.5))));
    const bars = chart.lanes.flatMap((lane) => lane.bars);
    this.ghosts = Map.groupBy(bars.filter((bar) => bar.from?.span), (bar) => bar.from.crew);
  }

  x(minute) {
    const [begin, end] = this.window.span;
    return this.left + ((this.width - this.left - 6) * (Math.min(Math.max(minute, begin), end) - begin)) / (end - begin);
  }

  frame(height, ...children) {
    return svg("svg", { width: this.width, height, "font-family": FONT, "font-size": 11.5, fill: "currentColor" }, ...children);
  }

  axis() {
    const now = this.x(this.now);
    let taken = 0;
    const times = this.window.ticks.map(([minute, label]) => {
      const half = textWidth(label, 11.5) / 2 + 3;
      const x = Math.min(this.x(minute), this.width - half);
      if (x - half < taken || Math.abs(x - now) < half + 12) return null;
      taken = x + half;
      return svg("text", { x, y: 12, "text-anchor": "middle", opacity: 0.75, class: "time" }, label);
    });
    return svg("g", {}, ...times, svg("text", { x: now, y: 12, "text-anchor": "middle", fill: RED, "font-weight": 600 }, "Now"));
  }

  // The line for now lies behind the bars, where it crosses no label.
  body(first, last) {
    const [y1, y2] = [first * this.laneHeight, last * this.laneHeight];
    const line = (minute, look) => svg("line", { x1: this.x(minute), x2: this.x(minute), y1, y2, ...look });
    return svg(
      "g",
      {},
      ...this.window.ticks.map(([minute]) => line(minute, { stroke: GREY, opacity: 0.25 })),
      line(this.now, { stroke: RED, "stroke-width": 2 }),
      ...this.centers(first, last),
      ...this.lanes.slice(first, last).map((lane, index) => this.lane(lane, first + index)),
    );
  }

  *centers(first, last) {
    for (let top = first, next = first + 1; next <= last; next++) {
      if (next < last && this.lanes[next].center === this.lanes[top].center) continue;
      const [name, y, height] = [this.lanes[top].center, top * this.laneHeight, (next - top) * this.laneHeight];
      const upright = { transform: `translate(11 ${y + height / 2}) rotate(-90)`, "text-anchor": "middle", "font-size": 10.5, class: "center" };
      yield svg("rect", { y: y + 1, width: CENTER_WIDTH - 1, height: height - 2, rx: 3, fill: "#16a34a", opacity: 0.16 }, svg("title", {}, name));
      yield svg("text", upright, clipped(name, height - 4, 10.5));
      if (top > first) yield svg("line", { x2: this.width, y1: y, y2: y, stroke: GREY, opacity: 0.5 });
      top = next;
    }
  }

  lane(lane, index) {
    const { crew, rests, bars, inService } = lane;
    const [begin, end] = this.window.span;
    const inSight = ([from, to]) => to >= begin && from <= end;
    const off = (span, why) => this.rect(span, 0.08, OFF, svg("title", {}, why));
    const name = { x: this.left - 5, y: this.laneHeight / 2, dy: "0.35em", "text-anchor": "end", "data-crew": crew, class: "name" };
    return svg(
      "g",
      { transform: `translate(0 ${index * this.laneHeight})`, class: "lane" },
      crew === this.focus?.crew && svg("rect", { x: CENTER_WIDTH, width: this.width, height: this.laneHeight, fill: AMBER, opacity: 0.3 }),
      svg("text", name, clipped(crew, 100, 11.5)),
      ...rests.filter(inSight).map((span) => off(span, "Off duty")),
      !inService && off([this.now, end], "Out of service"),
      ...bars.filter(({ times }) => inSight([times[0], times[2]])).map((bar) => this.bar(bar, lane)),
      ...(this.ghosts.get(crew) ?? []).map(({ id, from }) => this.ghost(id, from.span)),
    );
  }

  bar(bar, { crew, colour, rests }) {
    const [depart, start, finish] = bar.times;
    const [plain, ink] = LOOKS[kindOf(bar)](colour);
    const look = bar.from ? { ...plain, ...MOVED } : plain;
    const chosen = bar.id === this.focus?.fault ? { stroke: AMBER, "stroke-width": 3, "stroke-dasharray": "none" } : {};
    const faded = this.shown && !this.shown.has(bar.id) ? { opacity: 0.18 } : {};
    return svg(
      "g",
      { class: `bar ${kindOf(bar)}${bar.from ? " moved" : ""}`, "data-fault": bar.id, "data-minutes": bar.minutes, ...faded },
      svg("title", {}, this.hover(bar, crew)),
      ...onDuty(depart, start, rests).map((span) => this.rect(span, 0.38, { fill: GREY, rx: 0 })),
      ...onDuty(start, finish, rests).flatMap((span) => [this.rect(span, 0.1, { ...look, ...chosen }, null, 2), this.label(bar, crew, span, ink)]),
    );
  }

  ghost(id, [start, finish]) {
    const y = this.laneHeight - 0.5;
    return svg("path", { d: `M${this.x(start)} ${y - 4}V${y}H${this.x(finish)}v-4`, ...GHOST, class: "ghost" }, svg("title", {}, `Fault ${id} was here`));
  }

  rect([from, to], inset, look, child, narrowest = 0) {
    const box = { x: this.x(from), width: Math.max(narrowest, this.x(to) - this.x(from)), y: inset * this.laneHeight, height: (1 - 2 * inset) * this.laneHeight };
    return svg("rect", { ...box, rx: 2, ...look }, child);
  }

  // The whole label if it fits, a little smaller if need be; else the fault alone; else nothing.
  label({ id, priority, minutes, number, from, late }, crew, span, fill) {
    const [x1, x2] = span.map((minute) => this.x(minute));
    const name = `${number ? `#${number}: ` : ""}${marked(id, priority)}${late ? " late" : ""}`;
    const origin = from?.crew && from.crew !== crew ? ` ← ${from.crew}` : "";
    for (const text of [`${name} (${minutes})${origin}`, `${name}${origin}`, name]) {
      const size = [11, 9.5].find((each) => textWidth(text, each) + 2 <= x2 - x1);
      if (size) return svg("text", { x: (x1 + x2) / 2, y: this.laneHeight / 2, dy: "0.35em", "text-anchor": "middle", "font-size": size, fill }, text);
    }
    return null;
  }

  hover({ id, status, priority, minutes, from, late, times: [depart, start, finish] }, crew) {
    const was = from?.span ? `, to start ${this.time(from.span[0])}` : "";
    return [
      `Fault ${id}, crew ${crew}`,
      priority < 3 ? `${STATUSES[status]}, ${PRIORITIES[priority].toLowerCase()} priority` : STATUSES[status],
      `Leaves ${this.time(depart)}, arrives ${this.time(start)}`,
      `Repair ${duration(minutes)}, until ${this.time(finish)}`,
      ...(late ? [`${duration(late)} after its deadline`] : []),
      ...(from ? [from.crew ? `Moved: it was with ${from.crew}${was}` : "Moved: it had no crew"] : []),
    ].join("\n");
  }

  // [attributes, name] for each look that is in use.
  legend() {
    const bars = this.lanes.flatMap((lane) => lane.bars);
    const kinds = new Set(bars.map(kindOf));
    return [
      [{ fill: GREY, y: 4, height: 3 }, "Driving"],
      ...Object.keys(LOOKS).filter((kind) => kinds.has(kind)).map((kind) => [LOOKS[kind]("#2563eb")[0], STATUSES[kind]]),
      this.lanes.some(({ rests, inService }) => rests.length || !inService) && [OFF, "Off duty"],
      bars.some((bar) => bar.from) && [{ fill: "none", ...MOVED }, "Moved"],
      this.ghosts.size && [GHOST, "Was here"],
    ].filter(Boolean);
  }
}

export function swatch(look, x = 0, y = 0) {
  return svg("rect", { width: 12, height: 9, y: 1, x: 1, transform: `translate(${x} ${y})`, ...look });
}

function onDuty(begin, end, rests) {
  const edges = [begin, ...rests.filter(([from, to]) => from >= begin && to <= end).flat(), end];
  return edges.flatMap((edge, index) => (index % 2 ? [] : [[edge, edges[index + 1]]]));
}

function clipped(text, room, size) {
  let shown = text;
  for (let length = Math.min(text.length, 60); length && textWidth(shown, size) > room; length--) shown = `${text.slice(0, length - 1)}…`;
  return shown;
}
