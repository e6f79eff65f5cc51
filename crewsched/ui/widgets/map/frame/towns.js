// The names of the towns in view, under the street tiles. They give way to every other label.

import { Labels, textMarker } from "./labels.js";

const PIXELS_A_TOWN = 18; // of the map's width

export class Towns {
  listed = []; // the largest first, as [name, lat, lon]
  taken = [];

  // `address` may have a {box} to fill in.
  constructor(map, address) {
    Object.assign(this, { map, address, layer: L.layerGroup().addTo(map) });
    map.on("moveend", () => this.fetch());
  }

  async fetch() {
    const address = this.address.replace("{box}", this.map.getBounds().toBBoxString());
    if (address === this.asked) return;
    this.asked = address;
    const listed = await fetch(address).then((reply) => reply.json()).catch(() => this.listed);
    if (address !== this.asked) return;
    this.listed = listed;
    this.draw(this.taken);
  }

  // `taken` has the boxes of the other labels.
  draw(taken) {
    const [labels, view] = [new Labels(this.map, taken), this.map.getBounds()];
    this.taken = taken;
    this.layer.clearLayers();
    let room = this.map.getSize().x / PIXELS_A_TOWN;
    for (const [name, ...at] of this.listed) {
      if (room <= 0 || !view.contains(at) || !labels.roomy(at, name)) continue;
      textMarker(at, "town", name, {}, { pane: "backdrop" }).addTo(this.layer);
      room--;
    }
  }
}
