// The table of faults. Tabulator scrolls, sorts and filters their ids; we paint the cells.

import { TabulatorFull as Tabulator } from "../../tabulator/js/tabulator_esm.min.js";
import { button, element, select, setOptions } from "../dom.js";
import { counted, isOver, isUnderWay, number, STATUSES } from "../wording.js";
import { BulkBar } from "./bulk.js";
import { columnsOf, definition, live, matches } from "./columns.js";
import { Drafts } from "./drafts.js";

const ROW_HEIGHT = 23;
const HOLD_MS = 8000; // after a touch, which has no hovering to go by
const MOST_SUGGESTIONS = 300;
const ALL = "All faults";
const VIEWS = {
  [ALL]: () => true,
  Unfinished: (fault) => !isOver(fault),
  "Under way": isUnderWay,
  Urgent: (fault) => fault.priority < 3 && !isOver(fault),
  "Assumed estimate": (fault) => fault.assumed && !isOver(fault),
};

// Tabulator nests one row group in another, and leaves its scrolling part with no role.
function mendRoles(grid) {
  for (const [part, role] of Object.entries({ "header-contents": "none", tableholder: "rowgroup", table: "none" })) grid.querySelector(`.tabulator-${part}`).role = role;
}

export class FaultTable {
  drafts = new Drafts(this);
  finishing = new Set();
  ticked = new Set();
  shown = null; // the ids that the filters leave, or null if there are none
  touched = -HOLD_MS;
  painting = 0;

  // `host` can `ask` the server, and hears of a `click` on a row and of any `change` in what is shown or ticked.
  constructor(parent, host, saved) {
    Object.assign(this, { host, saved, ticked: new Set(saved.ticked) });
    this.search = element("input", { type: "search", ariaLabel: "Search the faults", ariaKeyShortcuts: "/", placeholder: "Search (press /)", title: "By id, crew, town, cause or any other word", value: saved.search ?? "", oninput: () => this.refilter() });
    this.search.addEventListener("keydown", (event) => ["Enter", "ArrowDown"].includes(event.key) && this.enterRows(event));
    this.view = select("Show", [], () => this.refilter());
    this.count = element("span", { className: "count" });
    this.clear = button("Clear filters", () => this.showOnly(ALL));
    this.catchUp = button("Update the list", () => this.relist(), { title: "Rows hold still while you work in the table", hidden: true });
    this.tools = element("div", { className: "tools" }, this.search, this.view, this.count, this.clear, this.catchUp, element("span", { className: "spacer" }));
    this.all = element("input", { type: "checkbox", ariaLabel: "Select all that are listed", onchange: () => this.tick(this.all.checked ? this.listedIds() : []) });
    [this.holder, this.lists, this.status] = [element("div"), element("div"), element("div", { className: "tools status", role: "status" })];
    this.bulk = new BulkBar(this);
    this.root = parent.appendChild(element("div", { className: "pane faults" }, this.tools, element("div", { className: "grid" }, this.holder), this.bulk.root, this.status, this.lists));
    this.root.addEventListener("pointerdown", ({ pointerType }) => pointerType === "touch" && (this.touched = performance.now()));
    this.holder.addEventListener("focusin", ({ target }) => this.suggest(target.getAttribute("list")));
    // Tabulator's filters listen only for keys, and would miss a paste or a suggestion that is picked.
    this.holder.addEventListener("input", ({ target }) => target.hasAttribute("list") && target.dispatchEvent(new KeyboardEvent("keyup")));
    this.holder.addEventListener("click", ({ target }) => {
      const row = target.closest(".tabulator-row");
      if (row && !target.closest("input, .tick, .report button")) host.click({ fault: row.faultId });
    });
  }

  show(scene, { focus, readOnly, revision }) {
    const [refocused, fresh] = [focus.fault !== this.focus?.fault, scene !== this.scene];
    Object.assign(this, { scene, focus, readOnly, revision });
    if (fresh) this.take(scene);
    this.repaint();
    if (refocused && this.built) this.reveal(focus.fault);
  }

  take(scene) {
    // A fault whose adding was undone keeps its row until the list is next updated.
    const gone = [...(this.faultOf?.values() ?? [])].map((fault) => [fault.id, fault.gone ? fault : { ...fault, gone: true }]);
    this.faultOf = new Map([...gone, ...scene.faults.map((fault) => [fault.id, fault])]);
    this.values = new Map();
    setOptions(this.view, [...Object.keys(VIEWS), ...Object.keys(scene.lists), "Selected"].map((name) => [name, name]));
    if (String(scene.columns) !== this.layout) this.build();
    else if (this.built) this.keepUp();
  }

  keepUp() {
    this.columns.forEach((column, index) => {
      const shown = this.grid.getColumn(`c${index}`);
      if (shown.isVisible() !== this.hasUseFor(column)) shown.toggle();
    });
    if (this.signature() === this.listed) return;
    if (this.isInUse()) this.catchUp.hidden = false;
    else this.relist();
  }

  // A column that is filtering stays, or its filter could not be seen.
  hasUseFor({ key, suits }) {
    return !suits || this.scene.faults.some(suits) || (this.state.filters ?? []).some(([filtered]) => filtered === key);
  }

  build() {
    if (this.grid) this.saved = this.state;
    this.grid?.destroy();
    Object.assign(this, { layout: String(this.scene.columns), columns: columnsOf(this), built: false });
    const { view = ALL, filters = [], sorters = [] } = this.saved;
    const field = (key) => `c${this.columns.findIndex((column) => column.key === key)}`;
    const known = ([key]) => field(key) !== "c-1";
    this.view.value = view in VIEWS || view in this.scene.lists || view === "Selected" ? view : ALL;
    this.prepareFilter();
    const tick = { field: "tick", width: 26, minWidth: 26, frozen: true, headerSort: false, resizable: false, titleFormatter: () => this.all, formatter: (box) => this.tickCell(box.getData().id) };
    this.grid = new Tabulator(this.holder, {
      data: this.rows(),
      columns: [tick, ...this.columns.map((column, index) => definition(this, column, index))],
      height: "100%",
      rowHeight: ROW_HEIGHT,
      renderVerticalBuffer: 3 * ROW_HEIGHT,
      keybindings: false,
      selectableRows: false,
      placeholder: "No faults to show.",
      headerFilterLiveFilterDelay: 15,
      columnDefaults: { headerSortTristate: true, resizable: "header" },
      initialFilter: [{ field: ({ id }) => this.passes(this.faultOf.get(id)) }],
      initialHeaderFilter: filters.filter(known).map(([key, value]) => ({ field: field(key), value })),
      initialSort: sorters.filter(known).map(([key, dir]) => ({ column: field(key), dir })),
      rowFormatter: (row) => this.paintRow(Object.assign(row.getElement(), { faultId: row.getData().id, painted: null })),
    });
    this.grid.on("tableBuilt", () => {
      this.built = true;
      mendRoles(this.holder);
      this.filtered();
      this.reveal(this.focus.fault);
    });
    for (const event of ["dataFiltered", "dataSorted"]) this.grid.on(event, () => this.built && this.soon());
    this.grid.on("scrollVertical", () => requestAnimationFrame(() => this.paintRows()));
  }

  // At the fault that was searched for by its id, or else at the first.
  async enterRows(event) {
    event.preventDefault();
    const listed = this.listedIds();
    const id = listed.find((each) => each.toLowerCase() === this.terms.join(" ")) ?? listed[0];
    if (id === undefined) return;
    const row = this.grid.getRow(id);
    await row.scrollTo("nearest", false);
    (row.getElement().querySelector(".estimate:enabled") ?? row.getElement().querySelector(".name")).focus();
  }

  rows() {
    return this.scene.faults.map(({ id }) => ({ id }));
  }

  isInUse() {
    return this.holder.matches(":hover") || this.holder.querySelector(".tabulator-row input:focus") || performance.now() < this.touched + HOLD_MS;
  }

  relist() {
    this.faultOf = new Map(this.scene.faults.map((fault) => [fault.id, fault]));
    this.catchUp.hidden = true;
    this.prepareFilter();
    this.grid.replaceData(this.rows()).then(() => this.soon());
  }

  refilter() {
    if (!this.catchUp.hidden) return this.relist();
    this.prepareFilter();
    this.grid.refreshFilter();
  }

  showOnly(view) {
    [this.search.value, this.view.value] = ["", view];
    this.prepareFilter();
    this.grid.clearHeaderFilter();
    if (!this.catchUp.hidden) this.relist();
  }

  prepareFilter() {
    this.terms = this.search.value.toLowerCase().split(/\s+/).filter(Boolean);
    this.selected = new Set(this.ticked);
  }

  passes(fault) {
    const view = this.view.value;
    const inView = VIEWS[view]?.(fault) ?? (view === "Selected" ? this.selected.has(fault.id) : this.scene.lists[view]?.includes(fault.id));
    if (!inView || !this.terms.length) return inView;
    fault.text ??= [fault.id, fault.alias, fault.crew, STATUSES[fault.status], fault.needs, fault.notes, ...fault.values].join("\n").toLowerCase();
    return this.terms.every((term) => fault.text.includes(term));
  }

  // What the rows and their order depend on.
  signature() {
    const { filters, sorters } = this.state;
    const column = (key) => this.columns.find((each) => each.key === key);
    const tests = filters.map(([key, term]) => (fault) => matches(this, column(key), term, fault));
    const ranks = sorters.map(([key]) => column(key).rank ?? column(key).text);
    return this.scene.faults.map((fault) => [fault.id, this.passes(fault), ...[...tests, ...ranks].map((read) => read(fault))]).join("\n");
  }

  // Tabulator tells of a filter before it has applied it, and of a sort with every filter.
  soon() {
    this.due ??= Promise.resolve().then(() => {
      this.due = null;
      this.filtered();
    });
  }

  filtered() {
    const listed = this.listedIds();
    const narrowed = this.terms.length || this.view.value !== ALL || this.state.filters.length;
    this.listed = this.catchUp.hidden ? this.signature() : "";
    this.shown = narrowed ? new Set(listed) : null;
    this.clear.hidden = !narrowed;
    // Nothing is ever done to a fault that is out of the list.
    this.tick([...this.ticked].filter((id) => (this.shown ?? this.faultOf).has(id)));
  }

  listedIds() {
    return this.grid.getData("active").map(({ id }) => id);
  }

  get state() {
    if (!this.built) return this.saved;
    const key = (field) => this.columns[field.slice(1)].key;
    const filters = this.grid.getHeaderFilters().map(({ field, value }) => [key(field), value]);
    const sorters = this.grid.getSorters().map(({ field, dir }) => [key(field), dir]);
    return { search: this.search.value, view: this.view.value, ticked: [...this.ticked], filters, sorters };
  }

  // By their lower case.
  valuesOf(column) {
    const texts = () => (column.listed ? this.scene.faults.map(column.exact ?? column.text).filter(Boolean) : []);
    if (!this.values.has(column)) this.values.set(column, new Map(texts().map((text) => [text.toLowerCase(), text])));
    return this.values.get(column);
  }

  suggest(id) {
    if (!id) return;
    const values = [...this.valuesOf(this.columns[id.split("-").at(-1)]).values()].slice(0, MOST_SUGGESTIONS).sort();
    this.lists.replaceChildren(element("datalist", { id }, ...values.map((value) => element("option", { value }))));
  }

  tickCell(id) {
    const box = element("input", { type: "checkbox", ariaLabel: `Select fault ${id}` });
    box.onclick = ({ shiftKey }) => {
      const listed = this.listedIds();
      const [from, to] = [id, shiftKey && listed.includes(this.anchor) ? this.anchor : id].map((each) => listed.indexOf(each)).sort((a, b) => a - b);
      const range = new Set(listed.slice(from, to + 1));
      this.anchor = id;
      this.tick(box.checked ? [...this.ticked, ...range] : [...this.ticked].filter((each) => !range.has(each)));
    };
    return live(element("label", { className: "tick" }, box), () => (box.checked = this.ticked.has(id)));
  }

  tick(ids) {
    this.ticked = new Set(ids);
    this.repaint();
    this.host.change();
  }

  async finish(id) {
    this.finishing.add(id);
    this.repaint();
    await this.ask({ kind: "finished", faults: [id] });
    this.finishing.delete(id);
    this.repaint();
  }

  async ask(request, { quietly } = {}) {
    const answer = await this.host.ask({ seen: this.revision, ...request });
    if (!(quietly && answer.problem)) this.say(answer);
    return answer;
  }

  say(answer) {
    this.answer = answer;
    this.paintStatus();
  }

  reveal(id) {
    if (id && (this.shown ?? this.faultOf).has(id) && !this.holder.matches(":hover")) this.grid.getRow(id)?.scrollTo?.("center", false);
  }

  repaint() {
    const listed = this.scene.faults.filter(({ id }) => !this.shown || this.shown.has(id));
    const out = listed.reduce((sum, fault) => sum + fault.out, 0);
    this.count.textContent = `${this.shown ? `${number(listed.length)} of ` : ""}${counted(this.scene.faults.length, "fault")}${this.scene.countsCustomers ? `, ${number(out)} out` : ""}`;
    this.count.title = this.scene.unlisted ? `${number(this.scene.unlisted)} that were restored earlier are only in the downloads.` : "";
    this.all.checked = this.ticked.size > 0 && this.ticked.size >= listed.length;
    this.all.indeterminate = this.ticked.size > 0 && !this.all.checked;
    this.painting++;
    this.bulk.refresh();
    this.paintRows();
    this.paintStatus();
  }

  paintRows() {
    for (const row of this.holder.querySelectorAll(".tabulator-row")) if (row.painted !== this.painting) this.paintRow(row);
  }

  paintRow(row) {
    const fault = this.faultOf.get(row.faultId);
    if (!fault) return;
    row.painted = this.painting;
    row.dataset.status = fault.gone ? "gone" : fault.status;
    row.classList.toggle("chosen", fault.id === this.focus.fault);
    row.classList.toggle("ticked", this.ticked.has(fault.id));
    for (const node of row.querySelectorAll(".live")) node.paint(fault);
  }

  paintStatus() {
    const { message, problem, undo } = this.answer ?? {};
    const refusal = problem ?? this.drafts.problem;
    const said = JSON.stringify([message, refusal, undo]);
    if (said === this.said) return;
    this.said = said;
    const undoing = () => {
      this.say({});
      this.ask({ kind: "undo", number: undo });
    };
    const hint = !(message || refusal || this.readOnly) && "Type an estimate and press Enter, or paste some. Tick rows to change many at once.";
    const parts = [undo && button("Undo", undoing), refusal && element("span", { className: "refused" }, refusal), message && element("span", { className: "saved", title: message }, message), hint];
    this.status.replaceChildren(...parts.filter(Boolean));
  }

  dispose() {
    this.grid?.destroy();
  }
}
