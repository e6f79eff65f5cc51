// A button, after which a drag on the map outlines an area.

import { button, element } from "../../dom.js";

export function areaButton(map, onArea) {
  const glass = element("div", { className: "glass", hidden: true });
  const toggle = button("Select area", () => arm(glass.hidden), { title: "Then drag across the faults to select", ariaPressed: false, hidden: true });
  const arm = (armed) => {
    glass.hidden = !armed;
    toggle.ariaPressed = armed;
  };
  map.getContainer().after(glass);
  glass.onpointerdown = (down) => {
    const corner = map.mouseEventToLatLng(down);
    const outline = L.rectangle([corner, corner], { color: "#0ea5e9", weight: 1.5, interactive: false }).addTo(map);
    glass.setPointerCapture(down.pointerId);
    glass.onpointermove = (move) => outline.setBounds([corner, map.mouseEventToLatLng(move)]);
    glass.onlostpointercapture = () => {
      glass.onpointermove = null;
      arm(false);
      onArea(outline.remove().getBounds());
    };
  };
  return toggle;
}
