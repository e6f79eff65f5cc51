// Draws the rows that rows.py describes. Users' text is only ever textContent or a title.

const KINDS = { drive: "Driving", done: "Done", left: "Left unfinished", working: "In progress", overdue: "Overdue", planned: "Planned", off: "Off duty" };
const LABEL_SIZES = [11, 9.5];
const ruler = document.createElement("canvas").getContext("2d");
const charts = new WeakMap();

export default function ({ data, parentElement, setTriggerValue }) {
  if (!charts.has(parentElement)) {
    const chart = { root: parentElement.appendChild(node("gantt")) };
    new ResizeObserver(() => fitLabels(chart)).observe(chart.root);
    document.fonts.ready.then(() => fitLabels(chart));
    charts.set(parentElement, chart);
  }
  const chart = charts.get(parentElement);
  const drawing = JSON.stringify(data);
  chart.root.onclick = ({ target }) => target.selects && setTriggerValue("clicked", target.selects);
  if (drawing !== chart.drawing) draw(Object.assign(chart, { data, drawing, labelled: [] }));
}

function node(className, properties = {}, ...children) {
  const div = Object.assign(document.createElement("div"), { className }, properties);
  div.append(...children);
  return div;
}

function draw(chart) {
  const { rows, window: [begin, end], ticks, now, height, focus } = chart.data;
  const share = (minute) => (Math.min(Math.max(minute, begin), end) - begin) / (end - begin);
  const placed = (element, from, to = from) => {
    Object.assign(element.style, { left: `${100 * share(from)}%`, width: `${100 * (share(to) - share(from))}%` });
    return element;
  };
  const kinds = new Set();
  const bar = ({ kind, span, hover, fault, labels }) => {
    const chosen = labels && fault === focus.fault_id ? " chosen" : "";
    const element = placed(node(`bar ${kind}${chosen}`, { title: hover, selects: fault && { fault } }), ...span);
    if (labels) chart.labelled.push({ element, labels, share: share(span[1]) - share(span[0]) });
    kinds.add(kind);
    return element;
  };
  const names = rows.map(({ crew }) => node("name", { textContent: crew, title: crew, selects: { crew } }));
  const lanes = rows.map(({ crew, colour, bars }) => {
    const shown = bars.filter(({ span }) => span[1] >= begin && span[0] <= end);
    const lane = node(crew === focus.crew_id ? "lane chosen" : "lane", {}, ...shown.map(bar));
    lane.style.setProperty("--crew", colour);
    return lane;
  });
  const lines = ticks.map(([minute, text]) => placed(node("tick", {}, node("time", { textContent: text })), minute));
  const legend = Object.entries({ ...KINDS, now: "Now" }).filter(([kind]) => kinds.has(kind) || kind === "now");
  chart.plot = node("plot", {}, ...lines, ...lanes, placed(node("now"), now));
  chart.root.style.height = `${height}px`;
  chart.root.replaceChildren(
    node("legend", {}, ...legend.flatMap(([kind, text]) => [node(`swatch ${kind}`), node("", { textContent: text })])),
    node("names", {}, ...names),
    chart.plot,
  );
  fitLabels(chart);
}

// The whole label if it fits, a little smaller if need be; else the fault alone; else nothing.
function fitLabels({ root, plot, labelled }) {
  ruler.font = `100px ${getComputedStyle(root).fontFamily}`;
  const width = plot.clientWidth;
  for (const { element, labels, share } of labelled) {
    const choices = labels.flatMap((text) => LABEL_SIZES.map((size) => [text, size]));
    const fits = ([text, size]) => (ruler.measureText(text).width * size) / 100 + 2 <= share * width;
    const [text, size] = choices.find(fits) ?? ["", 0];
    element.textContent = text;
    element.style.fontSize = `${size}px`;
  }
}
