// Crews and their routes. In a large storm, only the chosen crew's is drawn beyond its next stop.

import { element } from "../dom.js";
import { clearOf, MANY_FAULTS } from "./faults.js";
import { textMarker } from "./labels.js";
import { decodePolyline } from "./polyline.js";

const MOST_BADGES = 40; // with more crews in sight, each is a small mark

export function legsOf({ start, stops, roads }, faultOf, most = Infinity) {
  const places = [start, ...stops.slice(0, most).map((id) => faultOf.get(id).at)];
  return places.slice(1).map((place, index) => {
    const road = decodePolyline(roads[index] ?? "", 5).map(([lat, lon]) => [lat, nearTo(lon, place[1])]);
    return [places[index], ...road, place];
  });
}

// The same meridian, on the same side of the date line as `other`.
export function nearTo(lon, other) {
  return lon + 360 * Math.round((other - lon) / 360);
}

export function drawRoutes(view, layer, labels) {
  const { scene, focus, faultOf } = view;
  const crowded = scene.faults.length > MANY_FAULTS;
  for (const route of routesShown(view)) {
    const { crew, colour } = route;
    const focused = crew === focus.crew;
    const legs = legsOf(route, faultOf, crowded && !focused ? 1 : Infinity);
    const faded = focus.crew && !focused;
    const look = { color: colour, weight: focused ? 4 : crowded ? 1 : 2, opacity: faded ? 0.15 : crowded && !focused ? 0.5 : 0.85 };
    if (!legs.length) continue;
    L.polyline(legs, { ...look, renderer: view.renderer, className: "route", bubblingMouseEvents: false })
      .bindTooltip(() => element("span", {}, `Crew ${crew}`), { sticky: true })
      .on("click", () => view.onClick({ crew }))
      .addTo(layer);
    if (faded || (crowded && !focused)) continue;
    legs.forEach((leg, index) => {
      drawArrow(view.map, layer, leg, colour);
      if (!focused) return;
      textMarker(leg.at(-1), "stop", String(index + 1), { background: colour }, { zIndexOffset: 700 }).addTo(layer);
      labels.reserve(leg.at(-1), 8);
    });
  }
}

export function drawCrews(view, layer, labels, clusters) {
  const bounds = view.map.getBounds();
  const out = routesShown(view).filter(({ at, home }) => !home && bounds.contains(at));
  for (const { crew, at, colour } of out.toSorted((a, b) => (b.crew === view.focus.crew) - (a.crew === view.focus.crew))) {
    const side = (out.length <= MOST_BADGES || crew === view.focus.crew) && labels.beside(at, crew);
    const mark = side
      ? textMarker(at, "crew", crew, { background: colour, ...side }, { interactive: true, zIndexOffset: 600 })
      : L.polygon(diamond(view.map, at, clusters), { renderer: view.renderer, className: "crew-mark", fillColor: colour, fillOpacity: 1, color: "#fff", weight: 1, smoothFactor: 0, bubblingMouseEvents: false });
    mark
      .bindTooltip(() => element("span", {}, `Crew ${crew}`))
      .on("click", () => view.onClick({ crew }))
      .addTo(layer);
  }
}

// Beside its position, where it hides neither a center nor a cluster's count.
function diamond(map, at, clusters) {
  const middle = clearOf(clusters, map.project(at).add([5, -5]), 4);
  return [[0, -5], [5, 0], [0, 5], [-5, 0]].map((corner) => map.unproject(middle.add(corner)));
}

function routesShown({ scene, shown, focus }) {
  return scene.routes.filter(({ crew, stops }) => !shown || crew === focus.crew || stops.some((id) => shown.has(id)));
}

function drawArrow(map, layer, leg, color) {
  const half = Math.floor(leg.length / 2);
  const [from, to] = [leg[half - 1], leg[half]].map((point) => map.project(point, 18));
  if (from.equals(to)) return;
  const rotate = `${Math.atan2(to.y - from.y, to.x - from.x)}rad`;
  textMarker(map.unproject(from.add(to).divideBy(2), 18), "arrow", "", { color, rotate }, { pane: "overlayPane" }).addTo(layer);
}
