// A Gantt that scrolls through any number of crews, drawing only the lanes that are in sight.

import { button, element, select, setOptions, svg } from "../dom.js";
import { AXIS_HEIGHT, Drawing, swatch } from "./drawing.js";
import { printOut, savePicture } from "./saving.js";

const [THINNEST_LANE, SCROLLING_LANE, THICKEST_LANE] = [14, 18, 34];

export function unpacked(text) {
  const chart = JSON.parse(text);
  for (const lane of chart.lanes) {
    lane.bars = lane.bars.map(([id, status, depart, start, finish, minutes, priority, more]) => ({ id, status, times: [depart, start, finish], minutes, priority, ...more }));
  }
  return chart;
}

export class Gantt {
  // `onClick` gets a `fault` or a `crew` id.
  constructor(parent, onClick = () => {}) {
    this.legend = element("div", { className: "legend" });
    this.windows = select("Time shown", [], () => this.draw());
    const save = button("Save", () => savePicture(this.chart, this.view), { title: "Save the chart as a picture" });
    this.tools = element("div", { className: "tools" }, this.legend, this.windows, save, button("Print", () => printOut(this.chart, this.view)));
    this.axis = element("div", { className: "axis" });
    this.scroller = element("div", { className: "lanes", onscroll: () => this.drawLanes() });
    this.scroller.onclick = ({ target }) => {
      const { fault, crew } = target.closest("[data-fault], [data-crew]")?.dataset ?? {};
      if (fault ?? crew) onClick(fault ? { fault } : { crew });
    };
    this.root = parent.appendChild(element("div", { className: "pane gantt" }, this.tools, this.axis, this.scroller));
    this.resizing = new ResizeObserver(() => this.size === `${this.scroller.clientWidth} ${this.scroller.clientHeight}` || this.draw());
    this.resizing.observe(this.scroller);
  }

  // `shown` is the set of fault ids that a filter leaves, or null.
  show(chart, focus = {}, shown = null) {
    const refocused = focus.crew !== this.focus?.crew;
    Object.assign(this, { chart, focus, shown });
    setOptions(this.windows, Object.keys(chart.windows).map((name) => [name, name]));
    this.windows.hidden = this.windows.length < 2;
    this.draw();
    if (refocused) this.reveal(this.view.lanes.findIndex(({ crew }) => crew === focus.crew));
  }

  draw() {
    if (!this.chart) return;
    const { chart, focus, shown, scroller } = this;
    const lanes = chart.lanes.filter(({ bars }) => !shown || bars.some(({ id }) => shown.has(id)));
    const fitted = Math.floor((4 * scroller.clientHeight) / lanes.length) / 4;
    const laneHeight = fitted < THINNEST_LANE ? SCROLLING_LANE : Math.min(fitted, THICKEST_LANE);
    this.size = `${scroller.clientWidth} ${scroller.clientHeight}`;
    this.view = { lanes, laneHeight, focus, shown, width: scroller.clientWidth, window: chart.windows[this.windows.value] };
    this.drawing = new Drawing(chart, this.view);
    this.legend.replaceChildren(...this.drawing.legend().map(([look, name]) => element("span", {}, svg("svg", { width: 14, height: 11 }, swatch(look)), name)));
    this.axis.replaceChildren(this.drawing.frame(AXIS_HEIGHT, this.drawing.axis()));
    this.drawn = null;
    this.drawLanes();
  }

  drawLanes() {
    const { lanes, laneHeight } = this.view;
    const { scrollTop, clientHeight } = this.scroller;
    const top = Math.max(0, Math.min(scrollTop, lanes.length * laneHeight - clientHeight));
    const range = [Math.floor(top / laneHeight), Math.min(lanes.length, Math.ceil((top + clientHeight) / laneHeight))];
    if (this.drawn === String(range)) return;
    this.drawn = String(range);
    this.scroller.replaceChildren(this.drawing.frame(lanes.length * laneHeight, this.drawing.body(...range)));
  }

  reveal(index) {
    const { scrollTop, clientHeight } = this.scroller;
    const top = index * this.view.laneHeight;
    if (index >= 0 && (top < scrollTop || top + this.view.laneHeight > scrollTop + clientHeight)) this.scroller.scrollTop = top - clientHeight / 2;
  }

  dispose() {
    this.resizing.disconnect();
  }
}

export default class extends Gantt {
  update({ chart, height }) {
    this.root.style.height = height;
    if (chart !== this.text) this.show(unpacked(chart));
    this.text = chart;
  }
}
