// Ties the map, the Gantt and the table together, and carries the dispatcher's requests to the server.

import { button, element, select, setOptions } from "../dom.js";
import { Gantt, unpacked } from "../gantt/gantt.js";
import { MapLink } from "../map/link.js";
import { sceneFrom } from "../scene.js";
import { FaultTable } from "../table/table.js";

export default class Console {
  pending = new Map(); // by id: each request that is sent and not yet answered, and who awaits it

  constructor(parent) {
    this.root = parent.appendChild(element("div", { className: "console" }));
    this.root.addEventListener("keydown", (event) => event.stopPropagation()); // or Streamlit takes letters as its shortcuts
    this.root.addEventListener("change", () => this.remember());
    this.listening = new AbortController();
    document.addEventListener("keydown", (event) => this.shortcut(event), { capture: true, signal: this.listening.signal });
  }

  // A slash goes to the search, unless it is being typed into something.
  shortcut(event) {
    if (event.key !== "/" || event.ctrlKey || event.metaKey || event.target.closest("input:not([type=checkbox], [type=radio]), textarea, [role=dialog]")) return;
    event.preventDefault();
    if (document.fullscreenElement) document.exitFullscreen();
    this.table.search.select();
    this.table.search.focus();
  }

  setUp({ storm }) {
    this.memory = `crewsched ${storm}`;
    this.saved = JSON.parse(sessionStorage.getItem(this.memory)) ?? {};
    const click = (target) => this.click(target);
    const recoloured = (colouring) => {
      this.saved.colouring = colouring;
      this.remember();
    };
    this.map = new MapLink({ click, recoloured, area: (bounds) => this.selectArea(bounds), key: (event) => this.shortcut(event) });
    this.gantt = new Gantt(this.root, click);
    this.table = new FaultTable(this.root, { click, ask: (request) => this.ask(request), change: () => this.narrow() }, this.saved.table ?? {});
    this.badge = element("b", { className: "badge" });
    this.crews = select("Go to a crew", [], (crew) => crew && click({ crew }));
    this.gantt.tools.prepend(this.badge);
    this.gantt.windows.before(this.crews);
    for (const [name, pane] of Object.entries({ chart: this.gantt, table: this.table })) {
      const enlarge = button("⤢", () => (enlarge.ariaPressed = pane.root.classList.toggle("enlarged")), { ariaLabel: `Enlarge the ${name}`, title: `Enlarge the ${name}, or put it back` });
      pane.tools.append(enlarge);
    }
  }

  update(props, send) {
    const old = this.props;
    if (!old) this.setUp(props);
    Object.assign(this, { props, send });
    if (props.scene !== old?.scene) this.scene = sceneFrom(props.scene);
    if (props.chart !== old?.chart) this.chart = unpacked(props.chart);
    const answered = [...this.pending].filter(([id]) => id in props.answers);
    for (const [id] of answered) this.pending.delete(id);
    if (![...this.pending.values()].some(({ request }) => request.kind === "select")) this.chosen = props.chosen;
    this.badge.textContent = props.badge;
    this.draw();
    if (!old && this.saved.window in this.chart.windows) this.showWindow(this.saved.window);
    if (old && props.list?.asked !== old.list?.asked) this.table.showOnly(props.list.name);
    for (const [id, { resolve }] of answered) resolve(props.answers[id]);
  }

  showWindow(name) {
    this.gantt.windows.value = name;
    this.gantt.draw();
  }

  draw() {
    const { readOnly, revision } = this.props;
    const { fault, crew } = this.chosen;
    this.focus = { fault, crew: crew ?? this.scene.faults.find(({ id }) => id === fault)?.crew };
    setOptions(this.crews, [["", "Crew…"], ...this.chart.lanes.map((lane) => [lane.crew, lane.crew])]);
    this.crews.value = crew ?? "";
    this.table.show(this.scene, { focus: this.focus, readOnly, revision });
    this.narrow();
  }

  // Redraws only what has changed, as a refresh often changes nothing.
  narrow() {
    const { shown, ticked } = this.table;
    const { scene, focus } = this;
    const looks = JSON.stringify([focus, shown && [...shown].sort()]);
    const drawn = { scene, chart: this.chart, looks, ticks: [...ticked].join("\n") };
    const changed = (...names) => names.some((name) => drawn[name] !== this.drawn?.[name]);
    if (changed("chart", "looks")) this.gantt.show(this.chart, focus, shown);
    if (changed("scene", "looks", "ticks")) this.soon(() => this.map.show(scene, { focus, shown, ticked, colouring: this.saved.colouring, offer: this.props.readOnly ? "" : "Add a fault here" }));
    if (this.drawn) this.remember();
    this.drawn = drawn;
  }

  // The map is the slowest to draw, so the table and the Gantt are painted before it.
  soon(drawMap) {
    if (!this.drawn) return drawMap();
    if (!this.drawMap) requestAnimationFrame(() => setTimeout(() => this.flush()));
    this.drawMap = drawMap;
  }

  flush() {
    const { drawMap } = this;
    this.drawMap = null;
    if (this.root.isConnected) drawMap();
  }

  remember() {
    sessionStorage.setItem(this.memory, JSON.stringify({ table: this.table.state, colouring: this.saved.colouring, window: this.gantt.windows.value }));
  }

  click({ point, ...chosen }) {
    this.ask(point ? { kind: "point", point } : { kind: "select", ...chosen });
    if (point) return;
    this.chosen = chosen;
    this.draw();
  }

  selectArea(bounds) {
    const { shown } = this.table;
    const inside = this.scene.faults.filter(({ id, at }) => bounds.contains(at) && (!shown || shown.has(id)));
    if (!inside.length) return this.table.say({ problem: "There is no fault in that area." });
    this.table.tick(inside.map(({ id }) => id));
    this.table.showOnly("Selected");
  }

  // A refresh can overtake a request, so all that are unanswered go each time. The server does each once.
  ask(fields) {
    const request = { ...fields, id: `${Date.now()}-${Math.random()}` };
    return new Promise((resolve) => {
      this.pending.set(request.id, { request, resolve });
      this.send([...this.pending.values()].map((each) => each.request));
    });
  }

  dispose() {
    this.listening.abort();
    for (const pane of [this.map, this.gantt, this.table]) pane?.dispose();
  }
}
