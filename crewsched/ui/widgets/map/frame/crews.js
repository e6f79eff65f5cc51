// Crews and their routes. In a large storm, only the chosen crew's is drawn beyond its next stop.

import { element } from "../../dom.js";
import { ordinal } from "../../wording.js";
import { textMarker } from "./labels.js";
import { clearOf } from "./marks.js";
import { decodePolyline } from "./polyline.js";

const MOST_BADGES = 40; // with more crews in sight, each is a small mark
const SHARES_ALONG = [0.7, 0.5, 0.85, 0.3, 0.15]; // of a leg, where its crew's name may go

// `placeOf` gives a fault's position by its id. With an `end`, the last leg is the drive home.
export function legsOf({ start, stops, roads, end }, placeOf, most = Infinity) {
  const places = [start, ...stops.map(placeOf), ...(end ? [end] : [])].slice(0, most + 1);
  return places.slice(1).map((place, index) => {
    const road = decodePolyline(roads[index] ?? "", 5).map(([lat, lon]) => [lat, nearTo(lon, place[1])]);
    return [places[index], ...road, place];
  });
}

// The same meridian, on the same side of the date line as `other`.
export function nearTo(lon, other) {
  return lon + 360 * Math.round((other - lon) / 360);
}

export function drawRoutes(view, labels) {
  const { focus, crowded, layer } = view;
  for (const route of routesShown(view)) {
    const { crew, colour } = route;
    const focused = crew === focus.crew;
    const legs = legsOf(route, (id) => view.placeOf(id), crowded && !focused ? 1 : Infinity);
    const faded = focus.crew && !focused;
    const look = { color: colour, weight: focused ? 4 : crowded ? 1 : 2, opacity: faded ? 0.15 : crowded && !focused ? 0.5 : 0.85 };
    if (!legs.length) continue;
    addFor(view, crew, L.polyline(legs, { ...look, renderer: view.renderer, className: "route", bubblingMouseEvents: false }));
    if (faded || (crowded && !focused)) continue;
    for (const leg of legs) drawArrow(view.map, layer, leg, colour);
    (focused ? route.stops : []).forEach((id, index) => {
      const [at, text] = [view.placeOf(id), ordinal(index + 1)];
      textMarker(at, "stop", text, { background: colour, ...(labels.beside(at, text) ?? { marginTop: "-16px" }) }, { zIndexOffset: 700 }).addTo(layer);
    });
  }
}

// A crew that is out is named where it is, and one that is still at its center on its route.
export function drawCrews(view, labels, marks) {
  const { map, focus, crowded } = view;
  const [bounds, routes] = [map.getBounds(), routesShown(view).toSorted((a, b) => (b.crew === focus.crew) - (a.crew === focus.crew))];
  const out = routes.filter(({ at, home }) => !home && bounds.contains(at));
  const badge = (at, className, { crew, colour }, side) => textMarker(at, className, crew, { background: colour, ...side }, { interactive: true, zIndexOffset: 600 });
  const unnamed = new Set(routes);
  for (const route of out) {
    const [next] = route.stops;
    const at = next && String(route.at) === String(view.faultOf.get(next).at) ? view.placeOf(next) : route.at;
    const side = (out.length <= MOST_BADGES || route.crew === focus.crew) && labels.beside(at, route.crew);
    const look = { renderer: view.renderer, className: "crew-mark", fillColor: route.colour, fillOpacity: 1, color: "#fff", weight: 1, smoothFactor: 0, bubblingMouseEvents: false };
    // Once any phone tells its position, a crew whose position is only assumed is drawn hollow.
    const assumed = route.position && !route.reported;
    const hollow = assumed ? { fillColor: "#fff", color: route.colour, weight: 2 } : {};
    const outline = assumed ? { background: "#fff", color: route.colour, border: `1px dashed ${route.colour}` } : {};
    const mark = side ? badge(at, "crew", route, { ...side, ...outline }) : L.polygon(diamond(map, at, marks), { ...look, ...hollow });
    addFor(view, route.crew, mark, route.position);
    if (side) unnamed.delete(route);
  }
  const named = [...unnamed].filter(({ crew }) => (focus.crew ? crew === focus.crew : !crowded && routes.length <= MOST_BADGES));
  // The shortest first, as they have least room for a name.
  for (const [route, legs] of named.map((route) => [route, legsOf(route, (id) => view.placeOf(id))]).sort(([, a], [, b]) => lengthOf(a) - lengthOf(b))) {
    // The crew in focus is named even where there is no room.
    const place = placeOnRoute(map, labels, route.crew, legs) ?? (focus.crew ? belowLastStop(bounds, legs) : null);
    if (place) addFor(view, route.crew, badge(place.at, "route-name", route, place.side));
  }
}

// On the line itself, and late, where routes from one center have parted. Or else beside a stop.
function placeOnRoute(map, labels, name, legs) {
  const [bounds, latest] = [map.getBounds(), legs.toReversed()];
  const at = latest.flatMap((leg) => SHARES_ALONG.map((share) => along(leg, share))).find((point) => bounds.contains(point) && labels.on(point, name));
  if (at) return { at };
  for (const stop of latest.map((leg) => leg.at(-1)).filter((point) => bounds.contains(point))) {
    const side = labels.beside(stop, name);
    if (side) return { at: stop, side };
  }
  return null;
}

function belowLastStop(bounds, legs) {
  const at = legs.map((leg) => leg.at(-1)).findLast((stop) => bounds.contains(stop));
  return at && { at, side: { marginTop: "18px" } };
}

function along(leg, share) {
  const index = Math.floor(share * (leg.length - 1));
  const part = share * (leg.length - 1) - index;
  return leg[index].map((degrees, axis) => degrees + part * (leg[index + 1][axis] - degrees));
}

function lengthOf(legs) {
  return legs.reduce((sum, leg) => sum + L.latLng(leg[0]).distanceTo(leg.at(-1)), 0);
}

function addFor(view, crew, shape, position) {
  shape
    .bindTooltip(() => element("span", {}, `Crew ${crew}${position ? `, position ${position}` : ""}`), { sticky: true })
    .on("click", () => view.host.click({ crew }))
    .addTo(view.layer);
}

// Beside its position, where it hides neither a center nor a mark.
function diamond(map, at, marks) {
  const pixel = map.project(at).add([5, -5]);
  const middle = clearOf(marks.filter((mark) => mark.middle.distanceTo(pixel) < 40), pixel, 4);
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
