// Faults on the map: one by one where there is room, and otherwise in clusters. Size shows customers.

import { button, element } from "../dom.js";
import { clockOf, counted, duration, isOver, PRIORITIES, STATUSES } from "../wording.js";
import { clustered } from "./clusters.js";
import { DONE } from "./colours.js";
import { textMarker } from "./labels.js";

export const MANY_FAULTS = 250;
export const [URGENT, ALARMING, TICKED] = ["#7c3aed", "#f59e0b", "#0ea5e9"];
const CLUSTER_REACH = 36;
const LISTED = 12;

export const isAlarming = ({ status }) => status === "unassigned" || status === "overdue";
export const isUrgent = (fault) => fault.priority < 3 && !isOver(fault);

// Returns the clusters' discs, in pixels.
export function drawFaults(view, layer, labels) {
  const { map, scene, shown } = view;
  const crowded = scene.faults.length > MANY_FAULTS;
  const around = map.getBounds().pad(0.15);
  const inSight = scene.faults.filter(({ id, at }) => (!shown || shown.has(id)) && (!crowded || around.contains(at)));
  const [over, open] = [inSight.filter(isOver), inSight.filter((fault) => !isOver(fault))];
  const pixelOf = ({ at }) => map.project(at); // not of the view, so that panning regroups nothing
  const discs = [];
  // In a crowd, what is over gives way to what is not.
  for (const faults of open.length && inSight.length > MANY_FAULTS ? [open] : [over, open]) {
    const reach = faults.length > MANY_FAULTS / 2 ? CLUSTER_REACH : CLUSTER_REACH / 1.6;
    const groups = crowded ? clustered(faults, pixelOf, reach) : faults.map((fault) => ({ faults: [fault], customers: fault.customers }));
    const most = Math.max(1, ...groups.map(({ customers }) => customers));
    const alike = groups.every(({ customers }) => customers === groups[0].customers);
    discs.push(...groups.flatMap((group) => drawGroup(view, layer, labels, group, alike ? null : Math.sqrt(group.customers / most))));
  }
  return discs;
}

// With no `size`, every outage is as large as the next, and size repeats the colour instead.
function drawGroup(view, layer, labels, { faults, customers }, size) {
  const [fault] = faults;
  const [single, over] = [faults.length === 1, isOver(fault)];
  const grade = over ? 0 : commonestClass(faults, view.colouring);
  const fillColor = over ? DONE : view.colouring.classes[grade][1];
  const ring = [[({ id }) => view.ticked?.has(id), TICKED], [isAlarming, ALARMING], [isUrgent, URGENT]].find(([test]) => faults.some(test))?.[1];
  const radius = single ? 4 + (over ? 0 : size === null ? 1.1 * grade : 7 * size) : 8 + 8 * (size ?? 0);
  const at = single ? fault.at : clearOfCenters(view, fault.at, radius + 6);
  const look = { radius, fillColor, fillOpacity: 1, color: ring ?? "#fff", weight: ring ? 2.5 : 1 };
  const name = single ? `Fault ${fault.id}` : `${counted(faults.length, "fault")}, ${counted(customers, "customer")}`;
  L.circleMarker(at, { ...look, renderer: view.renderer, className: single ? "fault" : "cluster", bubblingMouseEvents: false })
    .bindTooltip(() => element("span", {}, name))
    .on("click", () => (single ? view.choose(fault) : open(view, at, faults)))
    .addTo(layer);
  labels.reserve(at, single ? 2 : radius - 3, true);
  if (single) return [];
  textMarker(at, "count", String(faults.length), { color: isDark(fillColor) ? "#fff" : "#111827" }, { zIndexOffset: 650 }).addTo(layer);
  return [{ middle: view.map.project(at), radius }];
}

// A center's mark would hide the cluster's count.
function clearOfCenters({ map, scene }, at, room) {
  const discs = scene.centers.map((center) => ({ middle: map.project(center.at), radius: 0 }));
  return map.unproject(clearOf(discs, map.project(at), room));
}

// The pixel, moved out to `room` beyond the rim of a disc that it is nearer to than that.
export function clearOf(discs, pixel, room) {
  const disc = discs.find(({ middle, radius }) => middle.distanceTo(pixel) < radius + room);
  if (!disc) return pixel;
  const angle = Math.atan2(pixel.y - disc.middle.y, pixel.x - disc.middle.x);
  return disc.middle.add(L.point(Math.cos(angle), Math.sin(angle)).multiplyBy(disc.radius + room));
}

function commonestClass(faults, { classes, classOf }) {
  const weights = classes.map(() => 0);
  for (const fault of faults) weights[classOf(fault)] += 1 + fault.customers;
  return weights.indexOf(Math.max(...weights));
}

function isDark(colour) {
  const [red, green, blue] = [1, 3, 5].map((index) => Number.parseInt(colour.slice(index, index + 2), 16));
  return 0.3 * red + 0.59 * green + 0.11 * blue < 135;
}

// Zooms in, or lists the faults if they are all at one spot.
function open(view, at, faults) {
  const bounds = L.latLngBounds(faults.map((fault) => fault.at));
  if (bounds.getNorthEast().distanceTo(bounds.getSouthWest()) > 30) return view.zoomTo(bounds, 17);
  const choices = faults.slice(0, LISTED).map((fault) => button(`${fault.id}: ${counted(fault.customers, "customer")}`, () => view.choose(fault)));
  view.pop(at, element("div", { className: "choices" }, ...choices, faults.length > LISTED && `and ${faults.length - LISTED} more`));
}

export function details({ id, minutes, assumed, status, crew, back, customers, priority, where, notes }, { clock }) {
  const lines = [
    `Repair ${duration(minutes)}${assumed ? " (assumed)" : ""}`,
    status && `${STATUSES[status]}${crew && `: crew ${crew}`}${back === null ? "" : `, power back ${clockOf(clock)(back)}`}`,
    `${counted(customers, "customer")}, ${PRIORITIES[priority].toLowerCase()} priority`,
    where,
    notes,
  ];
  return element("div", {}, element("b", {}, `Fault ${id}`), ...lines.filter(Boolean).map((line) => element("div", {}, line)));
}
