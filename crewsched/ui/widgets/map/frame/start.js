// Starts our layer on a folium map: in streamlit-folium's frame, or in a saved page.

import { sceneFrom } from "../../scene.js";
import { StormMap } from "./map.js";

export async function start(map, addresses) {
  await Promise.all([...document.querySelectorAll("link[rel=stylesheet]")].map(loaded));
  window.stormMap = new StormMap(map, addresses.towns);
  if (addresses.scene) window.stormMap.show(sceneFrom(await (await fetch(addresses.scene)).text()), {});
  else joinPage(window.stormMap);
}

// streamlit-folium does not wait for style sheets, and labels must be measured with them.
function loaded(link) {
  return link.sheet ?? new Promise((done) => (link.onload = link.onerror = done));
}

function joinPage(view) {
  frameElement.title = "Map of the faults and the crews' routes";
  parent.document.dispatchEvent(new parent.CustomEvent("stormmap", { detail: view }));
  // The frame gains a copy of the page's theme at every refresh, all night long.
  const themes = () => [...document.head.querySelectorAll("style")].filter(({ textContent }) => textContent.includes("--primary-color:"));
  new MutationObserver(() => {
    for (const outdated of themes().slice(0, -1)) outdated.remove();
  }).observe(document.head, { childList: true });
}
