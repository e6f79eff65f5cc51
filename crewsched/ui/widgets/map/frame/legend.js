// The strip below the map: what faults are coloured by, the key, and room for tools.

import { element, select, setOptions } from "../../dom.js";
import { isOver } from "../../wording.js";
import { COLOURINGS, colouringsFor, DONE, tellingColouring } from "./colours.js";
import { ALARMING, isAlarming, isUrgent, URGENT } from "./faults.js";
import { colourOf } from "./feeders.js";

export class Legend {
  constructor(onChange) {
    this.colourBy = select("Colour by", [], onChange);
    this.key = element("span", { className: "key" });
    this.root = document.body.appendChild(element("div", { className: "legend" }, this.colourBy, this.key));
  }

  // `preferred` counts only for the first scene.
  offerFor(scene, preferred) {
    const [first, names] = [!this.colourBy.length, colouringsFor(scene)];
    setOptions(this.colourBy, names.map((name) => [name, name]));
    if (first) this.colourBy.value = names.includes(preferred) ? preferred : tellingColouring(scene);
  }

  // Returns the colouring that it explains.
  draw({ faults, routes, network, now }) {
    const colouring = COLOURINGS[this.colourBy.value](faults, now);
    const entry = (text, style) => element("span", {}, Object.assign(element("i"), { style }), text);
    const entries = [
      ...colouring.classes.map(([name, colour]) => entry(name, `background: ${colour}`)),
      faults.some(isOver) && entry("Done", `background: ${DONE}`),
      faults.some(isUrgent) && entry("Urgent", `border: 2px solid ${URGENT}`),
      faults.some(isAlarming) && entry("Needs you", `border: 2px solid ${ALARMING}`),
      routes.some(({ position }) => position) && entry("Crew, assumed", "border: 1px dashed; border-radius: 2px"),
      ...(network ? ["live", "out"] : []).map((kind) => entry(`Line ${kind}`, `height: 2px; border-radius: 0; background: ${colourOf(kind)}`)),
      entry("Center", "background: #16a34a; border-radius: 1px"),
    ];
    this.key.replaceChildren(...entries.filter(Boolean));
    return colouring;
  }
}
