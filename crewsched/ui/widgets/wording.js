// Times, counts and statuses, worded as the server words them.

export const STATUSES = {
  unassigned: "No crew",
  overdue: "Overdue",
  working: "In progress",
  driving: "On the way",
  planned: "Planned",
  left: "Left unfinished",
  done: "Done",
  closed: "Restored",
  merged: "Merged",
  cancelled: "Cancelled",
};
export const PRIORITIES = { 1: "Critical", 2: "High", 3: "Normal" };

const numbers = new Intl.NumberFormat("en-US");
const ordinals = new Intl.PluralRules("en-US", { type: "ordinal" });
const clocks = new Map();

export const number = (value) => numbers.format(value);
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
export const ordinal = (count) => `${count}${{ one: "st", two: "nd", few: "rd" }[ordinals.select(count)] ?? "th"}`;
export const isOver = ({ status }) => ["done", "closed", "merged", "cancelled"].includes(status);
export const isUnderWay = ({ status }) => status === "driving" || status === "working" || status === "overdue";
export const marked = (id, priority) => `${"▲".repeat(3 - priority)}${id}`;

export function duration(minutes) {
  const [hours, rest] = [Math.floor(minutes / 60), minutes % 60];
  return [hours && `${number(hours)} h`, (rest || !hours) && `${rest} min`].filter(Boolean).join(" ");
}

export function deadline({ due, late }, clock) {
  return due === null ? "" : `${clockOf(clock)(due)}${late ? `, ${duration(late)} late` : ""}`;
}

// A function from a minute of the storm to its label, as `Clock.label`.
export function clockOf({ start, offsets }) {
  const key = `${start} ${offsets}`;
  if (!clocks.has(key)) clocks.set(key, labeller(start, offsets));
  return clocks.get(key);
}

function labeller(start, offsets) {
  const fields = { weekday: "short", day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" };
  const format = new Intl.DateTimeFormat("en-US", { timeZone: "UTC", hourCycle: "h23", ...fields });
  const at = (minute) => {
    const [, offset, zone] = offsets.findLast(([from]) => from <= minute) ?? offsets[0];
    return { zone, ...Object.fromEntries(format.formatToParts(start + 60_000 * (minute + offset)).map(({ type, value }) => [type, value])) };
  };
  const labels = new Map();
  return (minute) => {
    if (!labels.has(minute)) {
      const { weekday, day, month, hour, minute: past, zone } = at(minute);
      const repeated = [minute - 60, minute + 60].some((other) => at(other).hour === hour);
      const date = minute < 6 * 24 * 60 ? "" : ` ${day} ${month}`;
      labels.set(minute, `${weekday}${date} ${hour}:${past}${repeated ? ` ${zone}` : ""}`);
    }
    return labels.get(minute);
  };
}
