// Draws a scene on a folium map, and keeps what matters in view.

import { button } from "../../dom.js";
import { areaButton } from "./area.js";
import { drawCrews, drawRoutes, legsOf, nearTo } from "./crews.js";
import { details, drawFault, drawNames } from "./faults.js";
import { Feeders } from "./feeders.js";
import { Labels, textMarker } from "./labels.js";
import { Legend } from "./legend.js";
import { MANY_FAULTS, marksOf } from "./marks.js";
import { Towns } from "./towns.js";

const MARGIN = 20; // for a mark and its label

export class StormMap {
  // It hears of each `click`: on a `fault` or a `crew` or, if the user took the `offer`, a `point`.
  // It may also hear of an `area` that is outlined, of a `key`, and that the map is `recoloured`.
  host = { click() {} };
  focus = {};

  constructor(map, townsAddress) {
    const canvas = map.getContainer();
    document.body.classList.add("pane", "map");
    map.attributionControl.setPrefix("");
    Object.assign(this, { map, layer: L.layerGroup().addTo(map), towns: new Towns(map, townsAddress), feeders: new Feeders(map) });
    this.legend = new Legend(() => {
      this.draw();
      this.host.recoloured?.(this.legend.colourBy.value);
    });
    this.areaButton = this.legend.root.appendChild(areaButton(map, (bounds) => this.host.area(bounds)));
    this.canvas = L.canvas({ tolerance: 2 }); // for a crowd, which is slow as SVG
    this.popup = L.popup({ maxWidth: 230, autoPan: false });
    map.on("click", ({ latlng }) => this.offerPoint(latlng));
    map.on("moveend", () => this.scene && !this.still && this.draw());
    for (const type of ["pointerdown", "wheel", "keydown"]) canvas.addEventListener(type, () => Object.assign(this, { touched: true, following: false }), true);
    document.addEventListener("keydown", (event) => this.host.key?.(event));
    new ResizeObserver(() => this.resize()).observe(canvas);
  }

  get isOnPage() {
    return Boolean(document.defaultView);
  }

  // `shown` is the set of fault ids that a filter leaves, or null.
  show(scene, { focus = {}, shown = null, ticked, offer, colouring, onlyFocusInCrowd }) {
    const [first, refocused] = [!this.scene, JSON.stringify(focus) !== JSON.stringify(this.focus)];
    const refiltered = shown?.size !== this.shown?.size && this.scene === scene;
    if (scene !== this.scene) this.take(scene, colouring);
    // Clusters' counts would be taken for the numbers of the crew's stops.
    const alone = onlyFocusInCrowd && this.crowded && scene.routes.find(({ crew }) => crew === focus.crew);
    Object.assign(this, { focus, shown: alone ? new Set(alone.stops) : shown, ticked, offer });
    this.areaButton.hidden = !this.host.area;
    this.moving(() => {
      if (first || refiltered) this.fit({ unlessNear: !first });
      if (refocused) this.follow();
    });
  }

  take(scene, colouring) {
    Object.assign(this, { scene, crowded: scene.faults.length > MANY_FAULTS, faultOf: new Map(scene.faults.map((fault) => [fault.id, fault])) });
    // A storm that straddles the date line is drawn on one side of it.
    const points = [...scene.centers, ...scene.faults, ...scene.routes].flatMap(({ at, start, end }) => [at, start, end].filter(Boolean)).concat(scene.extent ?? []);
    for (const point of points) point[1] = nearTo(point[1], points[0][1]);
    this.legend.offerFor(scene, colouring);
    const described = this.popup.isOpen() && this.faultOf.get(this.described);
    if (described) this.popup.setContent(details(described, scene));
  }

  // However often `move` moves the view, the storm is drawn once.
  moving(move) {
    this.still = true;
    move();
    this.still = false;
    this.draw();
  }

  resize() {
    const { clientWidth, clientHeight } = this.map.getContainer();
    if (!this.scene || !clientWidth || this.map.getSize().equals([clientWidth, clientHeight])) return;
    this.moving(() => {
      if (this.touched) this.map.invalidateSize({ pan: false }); // what is under the pointer stays there
      else this.fit();
      if (this.following) this.follow();
      else this.reveal(this.faultOf.get(this.focus.fault));
    });
  }

  // Keeps what is brought into view from under the buttons and the credits.
  get margins() {
    const control = (corner) => this.map.getContainer().querySelector(corner);
    const [buttons, credits] = [control(".leaflet-top.leaflet-left").offsetWidth, control(".leaflet-bottom.leaflet-right").offsetHeight];
    return { paddingTopLeft: [buttons + MARGIN / 2, MARGIN], paddingBottomRight: [MARGIN, credits + MARGIN], animate: false };
  }

  // `unlessNear` leaves a view that is nearly right as it is.
  fit({ unlessNear } = {}) {
    const { scene, shown } = this;
    const items = shown?.size ? scene.faults.filter(({ id }) => shown.has(id)) : [...scene.faults, ...scene.centers];
    const points = items.map(({ at }) => at).concat(scene.extent ?? []);
    this.map.invalidateSize({ pan: false });
    const bounds = L.latLngBounds(points);
    if (unlessNear && points.length && this.map.getBounds().contains(bounds) && this.map.getBoundsZoom(bounds) < this.map.getZoom() + 1.5) return;
    if (points.length) this.map.fitBounds(points, { ...this.margins, maxZoom: 13 });
    else this.map.setView([38, -96], 4, { animate: false });
  }

  zoomTo(points, maxZoom) {
    this.touched = true;
    this.map.fitBounds(points, { ...this.margins, maxZoom });
  }

  reveal(fault) {
    if (!fault) return;
    if (this.map.getBounds().contains(fault.at)) this.map.panInside(fault.at, this.margins);
    else this.zoomTo([fault.at], this.map.getZoom());
  }

  // To the crew or the fault that is chosen. One that was clicked here stays under the pointer.
  follow() {
    const fault = this.faultOf.get(this.focus.fault);
    const route = this.scene.routes.find(({ crew }) => crew === this.focus.crew);
    if (!this.popup.isOpen() || this.focus.fault !== this.described) {
      this.map.closePopup();
      this.reveal(fault);
    }
    this.following = !fault && route; // again, if the side panel then takes some of the map's room
    if (this.following) this.zoomTo([route.at, ...legsOf(route, (id) => this.faultOf.get(id).at).flat()], 13);
  }

  // Where its mark is, which may have moved aside for another.
  placeOf(faultId) {
    return this.places.get(faultId) ?? this.faultOf.get(faultId).at;
  }

  draw() {
    const { map, scene, layer } = this;
    const labels = new Labels(map);
    this.colouring = this.legend.draw(scene);
    this.renderer = this.crowded ? this.canvas : undefined;
    const marks = marksOf(this);
    this.places = new Map(marks.filter(({ faults }) => faults.length === 1).map(({ faults, middle }) => [faults[0].id, Object.values(map.unproject(middle))]));
    layer.clearLayers();
    for (const corner of map.getContainer().querySelectorAll(".leaflet-top, .leaflet-bottom")) labels.reserveUnder(corner);
    for (const { at } of scene.centers) labels.reserve(at, 7);
    for (const { middle, radius, numbered } of marks) labels.reserve(map.unproject(middle), radius - 2, !numbered);
    this.feeders.draw(scene.network, this.faultOf.get(this.focus.fault)?.zone);
    drawRoutes(this, labels);
    for (const mark of marks.toReversed()) drawFault(this, mark);
    for (const center of scene.centers) this.drawName(center, labels);
    drawCrews(this, labels, marks);
    drawNames(this, marks, labels);
    if (this.faultOf.has(this.focus.fault)) textMarker(this.placeOf(this.focus.fault), "halo", "", {}, { zIndexOffset: 800 }).addTo(layer);
    this.towns.draw(labels.boxes);
    // Each would be a stop for the Tab key. The table is the keyboard's way to them.
    for (const path of map.getPane("overlayPane").querySelectorAll("path")) path.tabIndex = -1;
  }

  // With the number of crews that wait there, if their routes are not drawn.
  drawName({ at, name }, labels) {
    const waiting = this.crowded && this.scene.routes.filter((route) => route.home && String(route.at) === String(at)).length;
    const text = waiting ? `${name} · ${waiting}` : name;
    const side = labels.beside(at, text) ?? labels.beside(at, text, { gap: 24 });
    if (side) textMarker(at, "center-name", text, side, { zIndexOffset: 500 }).addTo(this.layer);
  }

  choose(fault) {
    this.pop(this.placeOf(fault.id), details(fault, this.scene));
    this.described = fault.id;
    this.host.click({ fault: fault.id });
  }

  // Panning to make room would move the map under the pointer, so the popup moves instead.
  pop(at, content) {
    this.described = null;
    const box = this.popup.setLatLng(at).setContent(content).openOn(this.map).getElement();
    const { x, y } = this.map.latLngToContainerPoint(at);
    const [half, [left], below] = [box.offsetWidth / 2, this.margins.paddingTopLeft, y < box.offsetHeight + 20];
    const aside = Math.max(left + half, Math.min(x, this.map.getSize().x - half - 4)) - x;
    box.style.translate = `${aside}px ${below ? "calc(100% + 26px)" : 0}`;
    box.classList.toggle("adrift", below || aside !== 0);
  }

  offerPoint(latlng) {
    const take = () => {
      this.map.closePopup();
      if (document.fullscreenElement) document.exitFullscreen(); // or it would hide the form that follows
      this.host.click({ point: [latlng.lat, latlng.wrap().lng] });
    };
    if (this.offer) this.pop(latlng, button(this.offer, take));
  }
}
