// Draws the scenes that crewsched/ui/map/scene.py describes. Users' text is only ever textContent.

const REDS = ["#fcbba1", "#fb6a4a", "#cb181d", "#7f0a12"];
const MANY_FAULTS = 300; // from here on, draw on a canvas and leave the fine detail out
const MANY_CREWS = 30;
const BACKDROP_CREDIT = 'US Census · <a href="https://www.geonames.org" target="_blank" rel="noopener">GeoNames</a>';
const state = { map: null, canvas: null, legend: null, popup: null, popupFault: null, focus: null };

function element(tag, className, text, ...children) {
  const node = Object.assign(document.createElement(tag), { className, textContent: text });
  node.append(...children);
  return node;
}

function textMarker(at, className, text, options = {}, style = {}) {
  const html = element("span", className, text);
  Object.assign(html.style, style);
  const icon = L.divIcon({ html, className: "", iconSize: [0, 0] });
  return L.marker(at, { icon, interactive: false, keyboard: false, ...options });
}

function send(click) {
  Streamlit.setComponentValue({ ...click, time: Date.now() });
}

window.drawScene = (group, payload) => {
  const scene = keptTogether(JSON.parse(atob(payload)));
  if (!state.map) setUp(window.map, scene);
  window.feature_group?.splice(0); // streamlit-folium would keep every old scene alive
  const many = scene.faults.length > MANY_FAULTS;
  const options = { renderer: many ? state.canvas : undefined, bubblingMouseEvents: false };
  state.scene = scene;
  for (const route of scene.routes) drawRoute(group, route, scene, options, many);
  for (const fault of scene.faults) drawFault(group, fault, scene, options, many);
  for (const center of scene.centers) {
    textMarker(center.at, "center", "", { zIndexOffset: 500 }).addTo(group);
    textMarker(center.at, "center-name", center.name, { zIndexOffset: 500 }).addTo(group);
  }
  drawLegend(scene);
  requestAnimationFrame(spreadBadges); // the group joins the map after this returns
  followFocus(scene);
};

// A storm that straddles the date line is drawn on one side of it.
function keptTogether(scene) {
  const places = [...scene.centers, ...scene.faults, ...scene.routes].map(({ at }) => at).filter(Boolean);
  const points = [...places, ...scene.routes.flatMap(({ legs }) => legs.flat()), ...(scene.extent ?? [])];
  for (const point of points) point[1] += 360 * Math.round((points[0][1] - point[1]) / 360);
  return scene;
}

function setUp(map, scene) {
  Object.assign(state, { map, canvas: L.canvas({ tolerance: 3 }), popup: L.popup({ maxWidth: 230 }) });
  map.attributionControl.setPrefix("").addAttribution(BACKDROP_CREDIT);
  const points = [...scene.faults, ...scene.centers].map((item) => item.at).concat(scene.extent ?? []);
  const fit = () => {
    map.invalidateSize();
    if (!points.length) return map.setView([38, -96], 4);
    map.fitBounds(points, { paddingTopLeft: [25, 25], paddingBottomRight: [45, 62], maxZoom: 13, animate: false });
  };
  fit();
  // The frame gets its size a moment later, or when its tab is first shown.
  const fitted = new ResizeObserver(() => state.touched || fit());
  fitted.observe(map.getContainer());
  for (const type of ["pointerdown", "wheel", "keydown"]) {
    map.getContainer().addEventListener(type, () => (state.touched = true), true);
  }
  // OpenStreetMap refuses requests with no Referer. The origin alone gives away no storm's name.
  if (scene.tiles) L.tileLayer(scene.tiles, { attribution: scene.credit, maxZoom: 19, referrerPolicy: "origin" }).addTo(map);
  window.addBackdrop(map, `${scene.assets}/backdrop/backdrop.json`, { textMarker, spreadBadges });
  state.legend = Object.assign(L.control({ position: "bottomleft" }), { onAdd: () => element("div", "legend") });
  state.legend.addTo(map);
  map.on("click", offerPoint).on("zoomend", spreadBadges);
  // The styles that give labels their size can come after the first scene.
  document.addEventListener("load", ({ target }) => target.tagName === "LINK" && spreadBadges(), true);
}

function offerPoint({ latlng }) {
  if (!state.scene.offer) return;
  const button = element("button", "", state.scene.offer);
  button.onclick = () => {
    state.map.closePopup();
    send({ point: [latlng.lat, latlng.wrap().lng] });
  };
  state.popupFault = null;
  state.popup.setLatLng(latlng).setContent(button).openOn(state.map);
}

function drawRoute(group, route, scene, options, many) {
  const focused = scene.focus.crew === route.crew;
  const faded = scene.focus.crew !== null && !focused;
  const style = { color: route.colour, weight: focused ? 4 : many ? 1.2 : 2, opacity: faded ? 0.15 : 0.85 };
  const choose = () => send({ crew: route.crew });
  if (route.legs.length) {
    L.polyline(route.legs, { ...options, ...style, className: "route" })
      .bindTooltip(() => element("span", "", `Crew ${route.crew}`), { sticky: true })
      .on("click", choose)
      .addTo(group);
  }
  if (faded) return;
  route.legs.forEach((leg, index) => {
    if (focused || !many) drawArrow(group, leg, route.colour);
    if (focused) textMarker(leg.at(-1), "stop", index + 1, { zIndexOffset: 700 }, { background: route.colour }).addTo(group);
  });
  if (route.at && (focused || scene.routes.length <= MANY_CREWS)) {
    const badge = { interactive: true, zIndexOffset: 600 };
    textMarker(route.at, "crew", route.crew, badge, { background: route.colour }).on("click", choose).addTo(group);
  }
}

// Each label takes the first side of its position that is free, or else shrinks to a dot.
// Town names give way to them all.
function spreadBadges() {
  const taken = [...document.querySelectorAll(".center, .stop")].map((node) => node.getBoundingClientRect());
  const apart = (a, b) => a.right <= b.left || b.right <= a.left || a.bottom <= b.top || b.bottom <= a.top;
  for (const badge of [...document.querySelectorAll(".center-name"), ...document.querySelectorAll(".crew")]) {
    for (const side of ["above", "right", "left", "below", "crowded"]) {
      badge.dataset.side = side;
      const box = badge.getBoundingClientRect();
      if (taken.every((other) => apart(box, other))) {
        taken.push(box);
        break;
      }
    }
  }
  const towns = [...document.querySelectorAll(".town")].map((town) => [town, town.getBoundingClientRect()]);
  for (const [town, box] of towns) town.style.visibility = taken.every((other) => apart(box, other)) ? "" : "hidden";
}

function drawArrow(group, leg, color) {
  const half = Math.floor(leg.length / 2);
  const [from, to] = [leg[half - 1], leg[half]].map((point) => state.map.project(point, 18));
  if (from.equals(to)) return;
  const rotate = `${Math.atan2(to.y - from.y, to.x - from.x)}rad`;
  textMarker(state.map.unproject(from.add(to).divideBy(2), 18), "arrow", "", { pane: "overlayPane" }, { color, rotate }).addTo(group);
}

function shade(grade, scene) {
  return REDS[Math.round((grade * (REDS.length - 1)) / (scene.grades.length - 1))];
}

function drawFault(group, fault, scene, options, many) {
  const done = fault.status === "done";
  const alarming = fault.status === "unassigned" || fault.status === "overdue";
  const radius = (many ? 2 : 4) + (done ? 0 : fault.grade * (many ? 0.6 : 1.1));
  if (fault.id === scene.focus?.fault) textMarker(fault.at, "halo", "").addTo(group);
  L.circleMarker(fault.at, {
    ...options,
    className: "fault",
    radius: radius + (fault.urgent && !done),
    fillColor: done ? "#b6bcc4" : shade(fault.grade, scene),
    fillOpacity: 1,
    color: done ? "#fff" : alarming ? "#f59e0b" : fault.urgent ? "#7c3aed" : "#fff",
    weight: !done && (fault.urgent || alarming) ? 3 : many ? 0.5 : 1,
  })
    .bindTooltip(() => element("span", "", `Fault ${fault.id}`))
    .on("click", () => {
      state.popupFault = fault.id;
      state.popup.setLatLng(fault.at).setContent(details(fault)).openOn(state.map);
      send({ fault: fault.id });
    })
    .addTo(group);
  if (fault.id === state.popupFault && state.popup.isOpen()) state.popup.setContent(details(fault));
}

function details(fault) {
  return element("div", "", "", element("b", "", `Fault ${fault.id}`), ...fault.details.map((line) => element("div", "", line)));
}

function drawLegend(scene) {
  const entry = (className, text, background = "") => {
    const swatch = element("i", className);
    swatch.style.background = background;
    return element("span", "", "", swatch, text);
  };
  const any = (test) => scene.faults.some(test);
  const others = [
    entry("square", "Center"),
    scene.routes.length && entry("line", "Route"),
    any((fault) => fault.status === "done") && entry("dot", "Done", "#b6bcc4"),
    any((fault) => fault.urgent) && entry("dot urgent", "Urgent"),
    any((fault) => fault.status === "unassigned") && entry("dot alarming", "No crew"),
    any((fault) => fault.status === "overdue") && entry("dot alarming", "Overdue"),
  ];
  const grades = scene.grades.map((text, grade) => entry("dot", text, shade(grade, scene)));
  state.legend.getContainer().replaceChildren(element("div", "", "Repair", ...grades), element("div", "", "", ...others.filter(Boolean)));
}

// Moves the map only if what was just selected is out of sight.
function followFocus(scene) {
  const focus = JSON.stringify(scene.focus ?? null);
  if (focus === state.focus || !scene.focus) return;
  state.focus = focus;
  if (scene.focus.fault !== state.popupFault) state.map.closePopup();
  const fault = scene.faults.find(({ id }) => id === scene.focus.fault);
  const route = scene.routes.find(({ crew }) => crew === scene.focus.crew);
  const points = fault ? [fault.at] : (route?.legs.flat() ?? []);
  if (points.length && !state.map.getBounds().contains(L.latLngBounds(points))) {
    state.map.fitBounds(points, { maxZoom: state.map.getZoom(), padding: [30, 30] });
  }
}
