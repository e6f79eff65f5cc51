// The ways to colour faults. Each gives classes, as [name, colour], and the class of a fault.

import { isOver } from "../../wording.js";

export const DONE = "#b6bcc4";
const REDS = ["#fcbba1", "#fb6a4a", "#cb181d", "#7f0a12"];
const SOON_TO_LATE = ["#fde68a", "#f9a05c", "#d1487a", "#5b21b6"];
const ROUND_MINUTES = [15, 30, 45, 60, 90, 120, 180, 240, 360, 480, 720, 1080, 1440, 2160, 2880, 4320];
const STATUS_CLASSES = { planned: 0, driving: 1, working: 2, overdue: 3, unassigned: 4 };

export const COLOURINGS = {
  "Repair time": (faults) => byQuartiles(faults, ({ minutes }) => minutes, REDS),
  "Power back in": (faults, now) => byQuartiles(faults, ({ back }) => (back ?? Infinity) - now, SOON_TO_LATE, ({ customers }) => customers),
  Customers: () => graded([10, 100, 1000], String, ({ customers }) => customers, REDS),
  Status: () => ({
    classes: [["Planned", "#fcd9a8"], ["On the way", "#7dd3fc"], ["In progress", "#1d4ed8"], ["Overdue", "#dc2626"], ["No crew", "#3b0764"]],
    classOf: ({ status }) => STATUS_CLASSES[status],
  }),
};

// A scene with no `clock` has no plan.
export function colouringsFor({ clock, countsCustomers }) {
  return ["Repair time", clock && "Power back in", countsCustomers && "Customers", clock && "Status"].filter(Boolean);
}

// Where most repair times are the same, they tell nothing.
export function tellingColouring(scene) {
  const [repairTime, other = repairTime] = colouringsFor(scene);
  return 2 * scene.faults.filter(({ assumed }) => assumed).length <= scene.faults.length ? repairTime : other;
}

// At round durations near the quartiles, so that the classes suit any storm.
function byQuartiles(faults, minutesOf, colours, weightOf = () => 1) {
  const sorted = faults.filter((fault) => !isOver(fault)).sort((a, b) => minutesOf(a) - minutesOf(b));
  let total = 0;
  const reached = sorted.map((fault) => (total += weightOf(fault)));
  const quartile = (quarter) => sorted[reached.findIndex((weight) => 4 * weight > quarter * total)];
  const nearest = (minutes) => ROUND_MINUTES.reduce((best, step) => (Math.abs(step - minutes) < Math.abs(best - minutes) ? step : best));
  const steps = [...new Set([1, 2, 3].map(quartile).map((fault) => nearest(fault ? Math.min(1e6, minutesOf(fault)) : 60)))];
  return graded(steps, (minutes) => (minutes < 60 ? `${minutes} min` : `${minutes / 60} h`), minutesOf, colours);
}

function graded(steps, named, measure, colours) {
  const names = [...steps.map((step) => `< ${named(step)}`), `${named(steps.at(-1))} +`];
  return {
    classes: names.map((name, grade) => [name, colours[Math.round((grade * (colours.length - 1)) / steps.length)]]),
    classOf: (fault) => steps.filter((step) => measure(fault) >= step).length,
  };
}
