// A Gantt as a picture, or on paper: every lane, dark on white.

import { element, svg, textWidth } from "../dom.js";
import { AXIS_HEIGHT, Drawing, swatch } from "./drawing.js";

const SHEET = { width: 1400, laneHeight: 22, focus: null };
const TOP = 30 + AXIS_HEIGHT;
const LANES_A_PAGE = 38;
const MOST_PIXELS = 16_000; // that a canvas can be tall

export async function savePicture(chart, view) {
  const picture = sheet(new Drawing(chart, { ...view, ...SHEET }), 0, view.lanes.length);
  const image = element("img", { src: `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(picture))}` });
  await image.decode();
  const scale = Math.min(2, MOST_PIXELS / image.height);
  const canvas = element("canvas", { width: scale * image.width, height: scale * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  element("a", { href: canvas.toDataURL(), download: `${chart.title.replace(/[^\p{L}\p{N}]+/gu, "-")}.png` }).click();
}

export function printOut(chart, view) {
  document.querySelector("iframe.printout")?.remove();
  const paper = document.body.appendChild(element("iframe", { className: "printout", title: "Printout" })).contentWindow;
  paper.document.head.append(element("style", {}, "@page { size: landscape; margin: 10mm } body { margin: 0 } svg { display: block; width: 100%; height: auto; break-inside: avoid }"));
  const drawing = new Drawing(chart, { ...view, ...SHEET });
  for (let first = 0; first < view.lanes.length; first += LANES_A_PAGE) {
    paper.document.body.append(sheet(drawing, first, Math.min(view.lanes.length, first + LANES_A_PAGE)));
  }
  paper.print();
}

function sheet(drawing, first, last) {
  const height = TOP + (last - first) * drawing.laneHeight + 6;
  let x = textWidth(drawing.title, 17) + 30;
  const legend = drawing.legend().flatMap(([look, name]) => {
    const entry = [swatch(look, x, 10), svg("text", { x: x + 17, y: 19 }, name)];
    x += textWidth(name, 13) + 30;
    return entry;
  });
  const picture = drawing.frame(
    height,
    svg("rect", { width: drawing.width, height, fill: "#fff" }),
    svg("text", { x: 2, y: 20, "font-size": 15, "font-weight": 600 }, drawing.title),
    ...legend,
    svg("g", { transform: `translate(0 ${TOP - AXIS_HEIGHT})` }, drawing.axis()),
    svg("g", { transform: `translate(0 ${TOP - first * drawing.laneHeight})` }, drawing.body(first, last)),
  );
  picture.setAttribute("viewBox", `0 0 ${drawing.width} ${height}`);
  picture.setAttribute("color", "#111827");
  return picture;
}
