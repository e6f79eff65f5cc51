// The map of a scene that scene.py describes.

import "../../leaflet/leaflet.js";
import { button, element, select, setOptions } from "../dom.js";
import { isOver } from "../wording.js";
import { Backdrop, CREDIT } from "./backdrop.js";
import { COLOURINGS, DONE, tellingColouring } from "./colours.js";
import { drawCrews, drawRoutes, legsOf, nearTo } from "./crews.js";
import { ALARMING, details, drawFaults, isAlarming, isUrgent, MANY_FAULTS, URGENT } from "./faults.js";
import { Labels, textMarker } from "./labels.js";

const MOST_TOWNS = 25;

// The faults come as a list for each field, which is half the size of a record for each fault.
export function sceneFrom(text) {
  const scene = JSON.parse(text);
  const fields = Object.entries(scene.faults);
  const faults = (scene.faults.id ?? []).map((_, index) => {
    const fault = {};
    for (const [name, values] of fields) fault[name] = values[index];
    return fault;
  });
  return { ...scene, faults };
}

export class StormMap {
  focus = {};

  // `onClick` gets a `fault` or `crew` id or, if the user took the `offer`, a `point`.
  constructor(parent, onClick = () => {}) {
    const canvas = element("div", { className: "canvas" });
    this.onClick = onClick;
    this.colourBy = select("Colour by", [], () => this.draw());
    this.key = element("span", { className: "key" });
    this.tools = element("div", { className: "tools" });
    this.root = parent.appendChild(element("div", { className: "pane map" }, canvas, this.tools, element("div", { className: "legend" }, this.colourBy, this.key)));
    this.map = L.map(canvas, { zoomSnap: 0.25, boxZoom: false, trackResize: false, zoomAnimation: false, maxZoom: 19 });
    this.map.attributionControl.setPrefix("").addAttribution(CREDIT);
    [this.layer, this.townLayer] = [L.layerGroup().addTo(this.map), L.layerGroup().addTo(this.map)];
    this.canvas = L.canvas({ tolerance: 2 }); // for a crowd, which is slow as SVG
    this.backdrop = new Backdrop(this.map, () => this.drawTowns());
    this.popup = L.popup({ maxWidth: 230, autoPan: false });
    this.map.on("click", ({ latlng }) => this.offerPoint(latlng));
    for (const type of ["pointerdown", "wheel", "keydown"]) canvas.addEventListener(type, () => Object.assign(this, { touched: true, following: false }), true);
    this.resizing = new ResizeObserver(() => this.resize());
    this.resizing.observe(canvas);
  }

  // `shown` is the set of fault ids that a filter leaves, or null.
  show(scene, { focus, shown, ticked, offer, tiles }) {
    const [first, refocused] = [!this.scene, JSON.stringify(focus) !== JSON.stringify(this.focus)];
    const refiltered = shown?.size !== this.shown?.size && this.scene === scene;
    if (scene !== this.scene) this.take(scene);
    Object.assign(this, { focus, shown, ticked, offer });
    this.still = true;
    if (first) this.setUp(tiles);
    if (refiltered) this.fit({ unlessNear: true });
    if (refocused) this.follow();
    this.still = false;
    this.draw();
  }

  take(scene) {
    // A storm that straddles the date line is drawn on one side of it.
    const points = [...scene.centers, ...scene.faults, ...scene.routes].flatMap(({ at, start }) => (start ? [at, start] : [at])).concat(scene.extent ?? []);
    for (const point of points) point[1] = nearTo(point[1], points[0][1]);
    const names = Object.keys(COLOURINGS).filter((name) => scene.clock || name === "Repair time" || name === "Customers");
    setOptions(this.colourBy, names.map((name) => [name, name]));
    if (!this.scene) this.colourBy.value = this.firstColouring ?? tellingColouring(scene);
    Object.assign(this, { scene, faultOf: new Map(scene.faults.map((fault) => [fault.id, fault])) });
    const described = this.popup.isOpen() && this.faultOf.get(this.described);
    if (described) this.popup.setContent(details(described, scene));
  }

  setUp(tiles) {
    this.map.on("moveend", () => {
      this.backdrop.draw();
      if (!this.still) this.draw();
    });
    this.fit();
    // OpenStreetMap refuses requests with no Referer. The origin alone gives away no storm's name.
    if (tiles.address) L.tileLayer(tiles.address, { attribution: tiles.credit, maxZoom: 19, referrerPolicy: "origin" }).addTo(this.map);
  }

  resize() {
    const { clientWidth, clientHeight } = this.map.getContainer();
    if (!this.scene || !clientWidth || this.map.getSize().equals([clientWidth, clientHeight])) return;
    const chosen = this.faultOf.get(this.focus.fault);
    this.still = true;
    if (this.touched) this.map.invalidateSize({ pan: false }); // what is under the pointer stays there
    else this.fit();
    if (chosen) this.map.panInside(chosen.at, { padding: [20, 20], animate: false });
    if (this.following) this.follow();
    this.still = false;
    this.draw();
  }

  // `unlessNear` leaves a view that is nearly right as it is.
  fit({ unlessNear } = {}) {
    const { scene, shown } = this;
    const items = shown?.size ? scene.faults.filter(({ id }) => shown.has(id)) : [...scene.faults, ...scene.centers];
    const points = items.map(({ at }) => at).concat(scene.extent ?? []);
    this.map.invalidateSize({ pan: false });
    const bounds = L.latLngBounds(points);
    if (unlessNear && points.length && this.map.getBounds().contains(bounds) && this.map.getBoundsZoom(bounds) < this.map.getZoom() + 1.5) return;
    if (points.length) this.map.fitBounds(points, { padding: [22, 18], maxZoom: 13, animate: false });
    else this.map.setView([38, -96], 4);
  }

  zoomTo(points, maxZoom) {
    this.touched = true;
    this.map.fitBounds(points, { padding: [35, 30], maxZoom, animate: false });
  }

  // To a crew that is chosen, or to a fault that is out of sight.
  follow() {
    const fault = this.faultOf.get(this.focus.fault);
    const route = this.scene.routes.find(({ crew }) => crew === this.focus.crew);
    if (this.focus.fault !== this.described) this.map.closePopup();
    if (fault && !this.map.getBounds().contains(fault.at)) this.zoomTo([fault.at], this.map.getZoom());
    this.following = !fault && route; // again, if the side panel then takes some of the map's room
    if (this.following) this.zoomTo([route.at, ...legsOf(route, this.faultOf).flat()], 13);
  }

  draw() {
    const { scene, layer } = this;
    const labels = new Labels(this.map);
    this.colouring = COLOURINGS[this.colourBy.value](scene.faults, scene.now);
    this.renderer = scene.faults.length > MANY_FAULTS ? this.canvas : undefined;
    this.drawKey();
    layer.clearLayers();
    for (const { at } of scene.centers) labels.reserve(at, 7);
    drawRoutes(this, layer, labels);
    const clusters = drawFaults(this, layer, labels);
    for (const { at, name } of scene.centers) {
      const waiting = scene.routes.filter((route) => route.home && String(route.at) === String(at)).length;
      const text = waiting && scene.faults.length > MANY_FAULTS ? `${name} · ${waiting}` : name;
      const side = labels.beside(at, text);
      textMarker(at, "center", "", {}, { zIndexOffset: 500 }).addTo(layer);
      if (side) textMarker(at, "center-name", text, side, { zIndexOffset: 500 }).addTo(layer);
    }
    drawCrews(this, layer, labels, clusters);
    const chosen = this.faultOf.get(this.focus.fault);
    if (chosen) textMarker(chosen.at, "halo", "", {}, { zIndexOffset: 800 }).addTo(layer);
    this.labelled = labels.boxes;
    this.drawTowns();
  }

  // Their names give way to every other label.
  drawTowns() {
    const labels = Object.assign(new Labels(this.map), { boxes: [...(this.labelled ?? [])] });
    this.townLayer.clearLayers();
    let room = (MOST_TOWNS * this.map.getSize().x) / 450;
    for (const [name, lat, lon] of this.backdrop.towns) {
      if (room <= 0 || !labels.roomy([lat, lon], name)) continue;
      textMarker([lat, lon], "town", name, {}, { pane: "backdrop" }).addTo(this.townLayer);
      room--;
    }
  }

  drawKey() {
    const entry = (text, style) => element("span", {}, Object.assign(element("i"), { style }), text);
    const any = (test) => this.scene.faults.some(test);
    const entries = [
      ...this.colouring.classes.map(([name, colour]) => entry(name, `background: ${colour}`)),
      any(isOver) && entry("Done", `background: ${DONE}`),
      any(isUrgent) && entry("Urgent", `border: 2px solid ${URGENT}`),
      any(isAlarming) && entry("Needs you", `border: 2px solid ${ALARMING}`),
      entry("Center", "background: #16a34a; border-radius: 1px"),
    ];
    this.key.replaceChildren(...entries.filter(Boolean));
  }

  choose(fault) {
    this.pop(fault.at, details(fault, this.scene));
    this.described = fault.id;
    this.onClick({ fault: fault.id });
  }

  pop(at, content) {
    this.described = null;
    this.popup.setLatLng(at).setContent(content).openOn(this.map);
    // Panning to make room would move the map under the pointer, so it opens downwards instead.
    const { y } = this.map.latLngToContainerPoint(at);
    const box = this.popup.getElement();
    box.classList.toggle("below", y < box.offsetHeight + 20);
  }

  offerPoint(latlng) {
    const take = () => {
      this.map.closePopup();
      this.onClick({ point: [latlng.lat, latlng.wrap().lng] });
    };
    if (this.offer) this.pop(latlng, button(this.offer, take));
  }

  dispose() {
    this.resizing.disconnect();
    this.backdrop.stop();
    this.map.remove();
  }
}

export default class extends StormMap {
  update({ scene, height, ...options }, send) {
    this.root.style.height = height;
    this.onClick = ({ point }) => point && send({ point, time: Date.now() });
    const text = JSON.stringify(options) + scene;
    if (text === this.text) return;
    this.text = text;
    const drawn = sceneFrom(scene);
    // In a crowd, clusters' counts would be taken for the numbers of the crew's stops.
    const route = drawn.faults.length > MANY_FAULTS && drawn.routes.find(({ crew }) => crew === options.focus.crew);
    this.show(drawn, { ...options, shown: route ? new Set(route.stops) : null });
  }
}
