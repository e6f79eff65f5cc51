// The table's columns. A cell repaints itself in place, so that focus and half-typed values survive a refresh.

import { button, element } from "../dom.js";
import { clockOf, deadline, isOver, isUnderWay, marked, number, PRIORITIES, STATUSES } from "../wording.js";

const EARLY = ["Town", "Cause", "Feeder"]; // of the export's columns, those that come before our minor ones
const words = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });
const COMPARISON = /^(<=|>=|<|>|=)?\s*(-?[\d,.]+)$/;
const OPERATORS = { "<": (a, b) => a < b, ">": (a, b) => a > b, "<=": (a, b) => a <= b, ">=": (a, b) => a >= b, "=": (a, b) => a === b };

// Each has a `text` to show and to filter by, and perhaps a `rank` to sort by. One that `suits` no fault is hidden.
export function columnsOf(table) {
  const time = (minute) => (minute === null ? "" : clockOf(table.scene.clock)(minute));
  const theirs = table.scene.columns.map((title, index) => ({ title, key: `of ${title}`, width: 112, text: ({ values }) => values[index], listed: true }));
  return [
    { title: "Fault", width: 84, text: ({ id }) => id, cell: nameCell, frozen: true },
    { title: "Status", width: 82, text: ({ status }) => STATUSES[status], rank: ({ status }) => Object.keys(STATUSES).indexOf(status), listed: true },
    { title: "Crew", width: 62, text: ({ crew, pinned }) => (pinned ? `${crew} (pinned)` : crew), listed: true, exact: ({ crew }) => crew },
    { title: "Customers", width: 82, text: ({ customers }) => number(customers), rank: ({ customers }) => customers, numeric: true, suits: () => table.scene.countsCustomers },
    { title: "Estimate, min", width: 122, text: ({ minutes }) => String(minutes), rank: ({ minutes }) => minutes, numeric: true, cell: (id) => table.drafts.estimateCell(id) },
    { title: "Or time left", width: 120, cell: (id) => reportCell(table, id), suits: (fault) => table.scene.live || isUnderWay(fault) },
    { title: "Power back", width: 88, text: ({ back }) => time(back), rank: ({ back }) => back ?? Number.MAX_VALUE },
    { title: "Due", width: 140, text: (fault) => deadline(fault, table.scene.clock), rank: ({ due }) => due ?? Number.MAX_VALUE, suits: ({ due }) => due !== null },
    { title: "After", width: 70, text: ({ after }) => after, suits: ({ after }) => after },
    ...theirs.filter(({ title }) => EARLY.includes(title)).sort((a, b) => EARLY.indexOf(a.title) - EARLY.indexOf(b.title)),
    { title: "Likely between", width: 136, text: ({ likely }) => likely?.map(time).join(" – ") ?? "", rank: ({ likely }) => likely?.[1] ?? 0 },
    { title: "Priority", width: 66, text: ({ priority }) => PRIORITIES[priority], rank: ({ priority }) => priority, listed: true, suits: ({ priority }) => priority < 3 },
    { title: "Skill", width: 70, text: ({ needs }) => needs, listed: true, suits: ({ needs }) => needs },
    ...theirs.filter(({ title }) => !EARLY.includes(title)),
    { title: "Notes", width: 240, text: ({ notes }) => notes, suits: ({ notes }) => notes },
  ].map((column) => ({ ...column, key: column.key ?? column.title }));
}

// As Tabulator wants it. Its rows hold only ids, and it would take a title for HTML.
export function definition(table, column, index) {
  const { title, width, text, rank, numeric, frozen, cell } = column;
  const fault = ({ id }) => table.faultOf.get(id);
  const compare = rank ? (a, b) => rank(a) - rank(b) : (a, b) => words.compare(text(a), text(b));
  const hints = { "aria-label": `Filter by ${title}`, placeholder: numeric ? "> 100" : "", list: `fault-values-${index}` };
  return {
    field: `c${index}`,
    width,
    frozen,
    visible: table.hasUseFor(column),
    titleFormatter: () => element("span", { title }, title),
    formatter: (box) => (cell ? cell(box.getData().id) : live(element("span"), (node, each) => setText(node, text(each)))),
    hozAlign: numeric && !cell ? "right" : "left",
    headerSort: Boolean(text),
    headerSortStartingDir: numeric ? "desc" : "asc",
    sorter: (_a, _b, first, second) => compare(fault(first.getData()), fault(second.getData())),
    ...(text && { headerFilter: "input", headerFilterParams: { elementAttributes: hints }, headerFilterFunc: (term, _, row) => matches(table, column, term, fault(row)) }),
  };
}

// A number may be compared. A whole value matches only itself, and anything else matches a part.
export function matches(table, column, typed, fault) {
  const term = typed.trim().toLowerCase();
  const [, operator = "=", figure] = COMPARISON.exec(term) ?? [];
  if (figure && (column.numeric || term !== figure)) {
    const value = column.numeric ? column.rank(fault) : Number.parseFloat(column.text(fault));
    return OPERATORS[operator](value, Number(figure.replaceAll(",", "")));
  }
  const whole = table.valuesOf(column).has(term);
  return whole ? (column.exact ?? column.text)(fault).toLowerCase() === term : column.text(fault).toLowerCase().includes(term);
}

export function live(node, paint) {
  node.classList.add("live");
  node.paint = (fault) => paint(node, fault);
  return node;
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = node.title = text;
}

function nameCell(id) {
  return live(button("", null, { className: "name", ariaLabel: `Show fault ${id}` }), (node, { priority }) => setText(node, marked(id, priority)));
}

function reportCell(table, id) {
  const left = table.drafts.input(id, "remaining", "Time left");
  const finished = button("Finished", () => table.finish(id), { ariaLabel: `Fault ${id} is finished` });
  return live(element("span", { className: "report" }, left, finished), (_, fault) => {
    left.refresh("", fault);
    left.style.visibility = isUnderWay(fault) || table.drafts.has(id, "remaining") ? "" : "hidden";
    finished.hidden = table.readOnly || isOver(fault) || table.finishing.has(id);
    finished.className = isUnderWay(fault) ? "" : "quiet";
  });
}
