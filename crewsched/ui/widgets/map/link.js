// The page's end of the map, which runs in streamlit-folium's frame. That has our origin, so a
// filter or a selection crosses with no round trip.

import { sceneFrom } from "../scene.js";

export class MapLink {
  // `host` is as `StormMap.host`. The frame may start before this or after, and may start again.
  constructor(host) {
    this.host = host;
    this.listening = new AbortController();
    document.addEventListener("stormmap", ({ detail }) => this.connect(detail), { signal: this.listening.signal });
    this.connect(document.querySelector(".st-key-map iframe")?.contentWindow.stormMap);
  }

  connect(view) {
    this.view = view && Object.assign(view, { host: this.host });
    if (this.latest) this.show(...this.latest);
  }

  show(scene, options) {
    this.latest = [scene, options];
    if (this.view?.isOnPage) this.view.show(scene, options);
  }

  dispose() {
    this.listening.abort();
  }
}

// A map with no table or Gantt beside it.
export default class extends MapLink {
  constructor() {
    super({ click: ({ point }) => point && this.send({ point, time: Date.now() }) });
  }

  update({ scene, ...options }, send) {
    const text = JSON.stringify(options) + scene;
    this.send = send;
    if (text !== this.text) this.show(sceneFrom(scene), { ...options, onlyFocusInCrowd: true });
    this.text = text;
  }
}
