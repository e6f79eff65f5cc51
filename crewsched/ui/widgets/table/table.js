// Rows are updated in place, so focus and half-typed values survive every refresh.

const HEADINGS = ["Fault", "Status", "Crew", "Customers", "Power back", "Estimate, minutes", "Or time left", ""];
const tables = new WeakMap();

export default function ({ data, parentElement, setStateValue }) {
  if (!tables.has(parentElement)) tables.set(parentElement, new FaultTable(parentElement));
  tables.get(parentElement).update(data, setStateValue);
}

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

class FaultTable {
  rows = new Map(); // by fault id; a row with a draft is kept while it is out of view
  requests = []; // sent, and not yet answered

  constructor(parent) {
    const head = element("tr", {}, ...HEADINGS.map((text) => element("th", { textContent: text })));
    this.table = element("table", { ariaLabel: "Repair estimates" }, element("thead", {}, head));
    this.scroller = parent.appendChild(element("div", { className: "scroller" }, this.table));
  }

  update(data, setStateValue) {
    const newlySelected = data.selected !== this.data?.selected;
    Object.assign(this, { data, setStateValue });
    for (const request of this.requests) {
      if (request.id in data.answers) this.rows.get(request.fault)?.answer(request, data.answers[request.id]);
    }
    this.requests = this.requests.filter(({ id }) => !(id in data.answers));

    const shown = new Set(data.rows.map(({ id }) => id));
    for (const [id, row] of this.rows) {
      if (!shown.has(id) && !row.busy) {
        row.body.remove();
        this.rows.delete(id);
      }
    }
    let previous = this.table.tHead;
    for (const fault of data.rows) {
      if (!this.rows.has(fault.id)) this.rows.set(fault.id, new Row(this, fault.id));
      const { body } = this.rows.get(fault.id).update(fault);
      if (!body.isConnected) previous.after(body);
      previous = body;
    }
    if (newlySelected) this.reveal(this.rows.get(data.selected)?.body);
  }

  reveal(body) {
    const top = (body?.offsetTop ?? NaN) - this.table.tHead.offsetHeight;
    const { scrollTop, clientHeight } = this.scroller;
    if (top < scrollTop || top > scrollTop + clientHeight - 70) this.scroller.scrollTop = top;
  }

  send(request) {
    this.requests.push({ seen: this.data.revision, ...request, id: `${Date.now()}-${Math.random()}` });
    this.setStateValue("requests", [...this.requests]);
  }
}

class Row {
  drafts = new Map(); // by kind: the revision seen when typing began, and the text last sent

  constructor(table, id) {
    Object.assign(this, { table, id, texts: {} });
    const text = (name, tag = "span") => (this.texts[name] = element(tag, { className: name }));
    const button = (className, textContent, kind, ariaLabel) =>
      element("button", { className, textContent, ariaLabel, onclick: () => table.send({ fault: id, kind }) });
    this.inputs = { estimate: this.input("estimate", "Estimate"), remaining: this.input("remaining", "Time left") };
    this.finished = button("report", "Finished", "finished", `Fault ${id} is finished`);
    const cells = [
      [button("name", id, "select", `Show fault ${id}`), text("priority")],
      [text("statusName")],
      [text("crew")],
      [text("customers")],
      [text("restored"), text("likely", "small")],
      [this.inputs.estimate, text("hours", "small")],
      [this.inputs.remaining],
      [this.finished],
    ];
    this.message = element("td", { colSpan: cells.length, className: "message", role: "status" });
    const line = element("tr", {}, ...cells.map((content) => element("td", {}, ...content)));
    this.body = element("tbody", {}, line, element("tr", {}, this.message));
  }

  get busy() {
    return this.drafts.size > 0 || this.table.requests.some(({ fault }) => fault === this.id);
  }

  input(kind, label) {
    const input = element("input", { ariaLabel: `${label} for fault ${this.id}`, title: "Such as 90, 1:30 or 1h 30m" });
    input.oninput = () => this.drafts.has(kind) || this.drafts.set(kind, { seen: this.table.data.revision });
    input.onfocus = () => input.select();
    input.onblur = () => this.drafts.get(kind)?.sent === input.value || this.submit(kind);
    input.onkeydown = (event) => {
      event.stopPropagation(); // or Streamlit takes letters as its shortcuts
      if (event.key === "Enter") this.submit(kind);
      if (event.key === "Escape") this.discard(kind, "");
    };
    return input;
  }

  submit(kind) {
    const [draft, text] = [this.drafts.get(kind), this.inputs[kind].value];
    if (!draft) return;
    if (!text.trim()) return this.discard(kind, "");
    draft.sent = text;
    this.table.send({ fault: this.id, kind, text, seen: draft.seen });
  }

  answer({ kind, text }, { saved, message }) {
    if (kind === "select") return;
    if (saved && this.inputs[kind]?.value === text) return this.discard(kind, message);
    if (this.drafts.has(kind)) this.drafts.get(kind).seen = this.table.data.revision; // now they have been told
    this.say(message, !saved);
  }

  discard(kind, message) {
    this.drafts.delete(kind);
    this.say(message, false);
    this.update(this.fault);
  }

  say(message, refused) {
    this.message.textContent = message;
    this.message.classList.toggle("refused", refused);
    clearTimeout(this.fading);
    if (!refused) this.fading = setTimeout(() => (this.message.textContent = ""), 8000);
    if (refused) this.message.scrollIntoView({ block: "nearest" });
  }

  update(fault) {
    const { selected, readOnly } = this.table.data;
    const underway = ["driving", "working", "overdue"].includes(fault.status);
    this.fault = fault;
    this.body.className = `${fault.status}${fault.id === selected ? " selected" : ""}`;
    for (const [name, node] of Object.entries(this.texts)) {
      if (node.textContent !== fault[name]) node.textContent = fault[name];
    }
    for (const [kind, input] of Object.entries(this.inputs)) {
      const value = kind === "estimate" ? fault.estimate : "";
      if (!this.drafts.has(kind) && input.value !== value) {
        input.value = value;
        if (input.matches(":focus")) input.select(); // or the next keys would add digits to it
      }
      input.disabled = readOnly || (fault.status === "done" && !this.drafts.has(kind));
    }
    this.inputs.remaining.hidden = !underway && !this.drafts.has("remaining");
    this.finished.hidden = readOnly || !underway;
    return this;
  }
}
