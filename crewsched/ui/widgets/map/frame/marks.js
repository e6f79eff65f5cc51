// Where faults are drawn, and how large: one by one where there is room, and otherwise in clusters.

import { isOver } from "../../wording.js";
import { clustered } from "./clusters.js";

export const MANY_FAULTS = 250;
const CLUSTER_REACH = 36;
const CENTER_RADIUS = 8;
const [LONGEST_NUMBER, PIXELS_A_NUMBER] = [3, 2000]; // for each id to be written inside its mark
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

// Each mark has its `faults`, their `customers`, its `middle` and `radius` in pixels, and whether it is `numbered`.
// Pixels are the zoom's and not the view's, so that panning moves no mark.
export function marksOf({ map, scene, shown, crowded, colouring }) {
  const around = map.getBounds().pad(0.15);
  const inSight = scene.faults.filter(({ id, at }) => (!shown || shown.has(id)) && (!crowded || around.contains(at)));
  const [over, open] = [inSight.filter(isOver), inSight.filter((fault) => !isOver(fault))];
  const { x: width, y: height } = map.getSize();
  const numbered = !crowded && inSight.length * PIXELS_A_NUMBER <= width * height && inSight.every(({ id }) => id.length <= LONGEST_NUMBER);
  const pixelOf = ({ at }) => map.project(at);
  const centers = scene.centers.map((center) => ({ middle: pixelOf(center), radius: CENTER_RADIUS }));
  const marks = [];
  // In a crowd, what is over gives way to what is not.
  for (const faults of open.length && inSight.length > MANY_FAULTS ? [open] : [open, over]) {
    const reach = faults.length > MANY_FAULTS / 2 ? CLUSTER_REACH : CLUSTER_REACH / 1.6;
    const groups = crowded ? clustered(faults, pixelOf, reach) : faults.map((fault) => ({ pixel: pixelOf(fault), faults: [fault], customers: fault.customers }));
    const most = Math.max(1, ...groups.map(({ customers }) => customers));
    const alike = groups.every(({ customers }) => customers === groups[0].customers);
    for (const group of groups) {
      const radius = radiusOf(group, alike ? null : Math.sqrt(group.customers / most), numbered, colouring);
      const middle = clearOf([...centers, ...marks], group.pixel, numbered || crowded ? radius : radius / 2);
      marks.push({ ...group, radius, middle, numbered });
    }
  }
  return marks;
}

// Size shows customers. With no `size`, every outage is as large as the next, and it repeats the colour.
function radiusOf({ faults: [fault, ...others] }, size, numbered, colouring) {
  if (others.length) return 8 + 8 * (size ?? 0);
  if (numbered) return 5 + 1.5 * Math.max(2, fault.id.length) + 4 * (size ?? 0);
  return 4 + (isOver(fault) ? 0 : size === null ? 1.1 * colouring.classOf(fault) : 7 * size);
}

// The pixel, or else the first along a spiral around it, that is `room` beyond the rim of every disc.
export function clearOf(discs, pixel, room) {
  for (let turn = 0; ; turn++) {
    const point = pixel.add(L.point(Math.cos(turn * GOLDEN_ANGLE), Math.sin(turn * GOLDEN_ANGLE)).multiplyBy(2.5 * Math.sqrt(turn)));
    if (discs.every(({ middle, radius }) => middle.distanceTo(point) >= radius + room)) return point;
  }
}
