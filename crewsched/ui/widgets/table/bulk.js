// The bar that changes all the ticked faults at once.

import { button, element, select, setOptions } from "../dom.js";
import { number, PRIORITIES } from "../wording.js";

export class BulkBar {
  constructor(table) {
    this.table = table;
    const act = (kind, value) => table.ask({ kind, faults: [...table.ticked], value });
    const typed = (kind, label, placeholder) => {
      const input = element("input", { ariaLabel: label, title: `${label}, then Enter`, placeholder, className: kind });
      input.onkeydown = async ({ key }) => {
        const text = input.value.trim();
        if (key !== "Enter" || !text) return;
        input.value = ""; // so that a second Enter does not scale them twice
        if ((await act(kind, text)).problem) input.value ||= text;
      };
      return input;
    };
    const chosen = (kind, label, options) => {
      const list = select(label, [["", label], ...options], (value) => {
        list.value = "";
        act(kind, value);
      });
      return list;
    };
    const ending = (text, kind) =>
      button(text, () => {
        act(kind);
        table.tick([]);
      });
    this.count = element("b");
    this.crews = chosen("move", "Move to", []);
    this.root = element(
      "div",
      { className: "tools bulk", role: "toolbar", ariaLabel: "Selected faults" },
      this.count,
      typed("estimates", "Estimate for the selected faults", "Estimate: 3h, or x1.5"),
      chosen("priority", "Priority", Object.entries(PRIORITIES)),
      typed("needs", "Skill for the selected faults", "Skill, or none"),
      this.crews,
      ending("Mark finished", "finished"),
      ending("Cancel faults", "cancel"),
      element("span", { className: "spacer" }),
      button("Unselect", () => table.tick([])),
    );
  }

  refresh() {
    const { ticked, readOnly, scene } = this.table;
    this.root.hidden = readOnly || !ticked.size;
    this.count.textContent = `${number(ticked.size)} selected`;
    setOptions(this.crews, [["", "Move to"], ...scene.routes.map(({ crew }) => [crew, crew])]);
  }
}
