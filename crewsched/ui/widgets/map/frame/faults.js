// Faults on the map: their marks, their names, and what a click on one shows.

import { button, element } from "../../dom.js";
import { clockOf, counted, deadline, duration, isOver, PRIORITIES, STATUSES } from "../../wording.js";
import { DONE } from "./colours.js";
import { textMarker } from "./labels.js";

export const [URGENT, ALARMING, TICKED] = ["#7c3aed", "#f59e0b", "#0ea5e9"];
const MOST_NAMED = 120;
const LONGEST_NAME = 12;

export const isAlarming = (fault) => fault.status === "unassigned" || fault.status === "overdue" || (fault.late > 0 && !isOver(fault));
export const isUrgent = (fault) => fault.priority < 3 && !isOver(fault);

export function drawFault(view, { faults, customers, middle, radius, numbered }) {
  const [[fault], at, single] = [faults, view.map.unproject(middle), faults.length === 1];
  const fillColor = isOver(fault) ? DONE : view.colouring.classes[commonestClass(faults, view.colouring)][1];
  const ring = [[({ id }) => view.ticked?.has(id), TICKED], [isAlarming, ALARMING], [isUrgent, URGENT]].find(([test]) => faults.some(test))?.[1];
  const look = { radius, fillColor, fillOpacity: 1, color: ring ?? "#fff", weight: ring ? 2.5 : 1 };
  const hint = single ? [`Fault ${fault.id}`, fault.crew && `crew ${fault.crew}`] : [counted(faults.length, "fault"), view.scene.countsCustomers && counted(customers, "customer")];
  L.circleMarker(at, { ...look, renderer: view.renderer, className: single ? "fault" : "cluster", bubblingMouseEvents: false })
    .bindTooltip(() => element("span", {}, hint.filter(Boolean).join(", ")))
    .on("click", () => (single ? view.choose(fault) : open(view, at, faults)))
    .addTo(view.layer);
  if (single && !numbered) return;
  const ink = { color: isDark(fillColor) ? "#fff" : "#000" };
  textMarker(at, single ? "number" : "count", single ? fault.id : String(faults.length), ink, { zIndexOffset: 650 }).addTo(view.layer);
}

// Beside the marks that are too small for them, wherever other labels have left room.
export function drawNames(view, marks, labels) {
  const bounds = view.map.getBounds();
  const inView = marks.filter(({ faults: [fault] }) => bounds.contains(fault.at));
  if (inView.reduce((sum, { faults }) => sum + faults.length, 0) > MOST_NAMED) return;
  for (const { faults, middle, radius } of inView.filter(({ faults, numbered }) => faults.length === 1 && !numbered)) {
    const [{ id }, at] = [faults[0], view.map.unproject(middle)];
    const name = id.length > LONGEST_NAME ? `…${id.slice(1 - LONGEST_NAME)}` : id; // long ids differ at the end
    const side = labels.beside(at, name, { gap: radius, overSoft: false });
    if (side) textMarker(at, "fault-name", name, side).addTo(view.layer);
  }
}

function commonestClass(faults, { classes, classOf }) {
  const weights = classes.map(() => 0);
  for (const fault of faults) weights[classOf(fault)] += 1 + fault.customers;
  return weights.indexOf(Math.max(...weights));
}

function isDark(colour) {
  const [red, green, blue] = [1, 3, 5].map((index) => Number.parseInt(colour.slice(index, index + 2), 16));
  return 0.3 * red + 0.59 * green + 0.11 * blue < 110;
}

// Zooms in, or lists the faults if that would not part them.
function open(view, at, faults) {
  const bounds = L.latLngBounds(faults.map((fault) => fault.at));
  if (view.map.getZoom() < 17 && bounds.getNorthEast().distanceTo(bounds.getSouthWest()) > 30) return view.zoomTo(bounds, 17);
  const label = ({ id, customers }) => (view.scene.countsCustomers ? `${id}: ${counted(customers, "customer")}` : id);
  view.pop(at, element("div", { className: "choices" }, ...faults.map((fault) => button(label(fault), () => view.choose(fault)))));
}

export function details({ id, minutes, assumed, status, crew, back, customers, priority, due, late, where, notes }, { clock, countsCustomers }) {
  const lines = [
    `Repair ${duration(minutes)}${assumed ? " (assumed)" : ""}`,
    status && `${STATUSES[status]}${crew && `: crew ${crew}`}${back === null ? "" : `, power back ${clockOf(clock)(back)}`}`,
    countsCustomers && counted(customers, "customer"),
    priority < 3 && `${PRIORITIES[priority]} priority`,
    due !== null && clock && `Due ${deadline({ due, late }, clock)}`,
    where,
    notes,
  ];
  return element("div", {}, element("b", {}, `Fault ${id}`), ...lines.filter(Boolean).map((line) => element("div", {}, line)));
}
