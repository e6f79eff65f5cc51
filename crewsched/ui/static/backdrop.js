// County lines and town names, under the street tiles: what is left when there is no internet.

window.addBackdrop = async (map, url, { textMarker, spreadBadges }) => {
  map.createPane("backdrop").style.zIndex = 150;
  const { precision, lines, towns } = await (await fetch(url)).json();
  const borders = lines.map((line) => decodePolyline(line, precision));
  const renderer = L.svg({ pane: "backdrop" });
  const layer = L.layerGroup().addTo(map);

  function draw() {
    const view = map.getBounds();
    const around = view.pad(1);
    const near = borders.filter((line) => around.contains(line[0]) || around.contains(line.at(-1)));
    layer.clearLayers();
    L.polyline(near, { renderer, className: "county", interactive: false }).addTo(layer);
    const taken = [];
    for (const [name, lat, lon] of towns) {
      if (!view.contains([lat, lon])) continue;
      const at = map.latLngToLayerPoint([lat, lon]);
      if (taken.some((other) => Math.abs(other.x - at.x) < 85 && Math.abs(other.y - at.y) < 35)) continue;
      taken.push(at);
      textMarker([lat, lon], "town", name, { pane: "backdrop" }).addTo(layer);
    }
    spreadBadges();
  }
  map.on("moveend", draw);
  draw();
};

function decodePolyline(text, precision) {
  const numbers = [];
  let value = 0;
  let shift = 0;
  for (const character of text) {
    const bits = character.charCodeAt(0) - 63;
    value |= (bits & 31) << shift;
    shift += 5;
    if (bits < 32) {
      numbers.push((value & 1 ? ~(value >> 1) : value >> 1) + (numbers.at(-2) ?? 0));
      value = shift = 0;
    }
  }
  const degrees = numbers.map((number) => number / 10 ** precision);
  return degrees.flatMap((lat, index) => (index % 2 ? [] : [[lat, degrees[index + 1]]]));
}
