// Estimates as they are typed or pasted. A draft stays until it is saved or discarded.

import { element } from "../dom.js";
import { duration, isOver } from "../wording.js";
import { live, setText } from "./columns.js";

export class Drafts {
  // By kind and fault id: the `text`, the revision `seen` when typing began, the text last `sent`, and any `problem`.
  all = new Map();

  constructor(table) {
    this.table = table;
  }

  has(id, kind) {
    return this.all.has(`${kind} ${id}`);
  }

  get problem() {
    return [...this.all.values()].findLast(({ problem }) => problem)?.problem;
  }

  estimateCell(id) {
    const [input, hours] = [this.input(id, "estimate", "Estimate"), element("small")];
    input.onpaste = (event) => this.paste(id, event);
    return live(element("span", {}, input, hours), (_, fault) => {
      input.refresh(String(fault.minutes), fault);
      setText(hours, fault.assumed ? "assumed" : duration(fault.minutes));
    });
  }

  input(id, kind, label) {
    const key = `${kind} ${id}`;
    const input = element("input", { className: kind, ariaLabel: `${label} for fault ${id}`, autocomplete: "off" });
    input.oninput = () => this.all.set(key, { seen: this.table.revision, ...this.all.get(key), text: input.value });
    input.onfocus = () => input.select();
    input.onblur = () => this.all.get(key)?.problem && this.all.get(key).sent === input.value ? null : this.submit(id, kind);
    input.onkeydown = (event) => {
      if (event.key === "Enter") this.submit(id, kind);
      if (event.key === "Enter") input.select();
      if (event.key === "Escape") this.discard(key);
      const row = input.closest(".tabulator-row");
      const next = { ArrowDown: row.nextElementSibling, ArrowUp: row.previousElementSibling }[event.key];
      if (next) event.preventDefault();
      next?.querySelector(`.${kind}`).focus();
    };
    input.refresh = (saved, fault) => {
      const draft = this.all.get(key);
      if (input.value !== (draft?.text ?? saved)) {
        input.value = draft?.text ?? saved;
        if (input.matches(":focus")) input.select(); // or the next keys would add digits to it
      }
      input.disabled = this.table.readOnly || (isOver(fault) && !draft);
      input.ariaInvalid = Boolean(draft?.problem);
      input.title = draft?.problem || "Such as 90, 1:30 or 1h 30m";
    };
    return input;
  }

  async submit(id, kind) {
    const key = `${kind} ${id}`;
    const draft = this.all.get(key);
    if (!draft || (draft.sent === draft.text && !draft.problem)) return; // Enter and then leaving the cell are one edit
    if (!draft.text.trim()) return this.discard(key);
    const { text, seen } = Object.assign(draft, { sent: draft.text, problem: "" });
    const { problem } = await this.table.ask({ kind, texts: [[id, text]], seen }, { quietly: true });
    const latest = this.all.get(key);
    if (latest && problem) Object.assign(latest, { problem: `Fault ${id}: ${problem}`, seen: this.table.revision }); // now they have been told
    if (!problem && latest?.text === text) this.all.delete(key);
    this.table.repaint();
  }

  discard(key) {
    this.all.delete(key);
    this.table.repaint();
  }

  // From a spreadsheet: ids beside their estimates, or else a column of estimates from this row down.
  paste(id, event) {
    const rows = event.clipboardData.getData("text").replace(/[\r\n]+$/, "").split(/\r?\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
    if (rows.length === 1 && rows[0].length === 1) return;
    event.preventDefault();
    const below = this.table.listedIds().slice(this.table.listedIds().indexOf(id));
    const paired = rows.some((cells) => cells.length > 1);
    if (paired && !this.table.faultOf.has(rows[0][0]) && !/\d/.test(rows[0].at(-1))) rows.shift(); // the headings
    if (rows.some((cells) => cells.length > 2)) return this.table.say({ problem: "Paste one column of estimates, or two: ids and estimates." });
    if (!paired && rows.length > below.length) return this.table.say({ problem: `That is ${rows.length} estimates, for ${below.length} rows.` });
    this.discard(`estimate ${id}`);
    this.table.ask({ kind: "estimate", texts: rows.map((cells, index) => (paired ? cells : [below[index], cells[0]])).filter(([, text]) => text) });
  }
}
