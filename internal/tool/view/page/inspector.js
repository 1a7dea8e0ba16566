import { element, fill, rounded } from "./dom.js";

const DEGREES = 180 / Math.PI;
const SIZES = ["radius", "length", "width"];

// The fields of the selected item.
export class Inspector {
  #shown = null; // the item that the fields are of, which a click elsewhere deselects before they report

  constructor(editor) {
    this.editor = editor;
    const on = (name, edit) => element(`field-${name}`).addEventListener("change", ({ target }) => {
      if (target.checkValidity()) edit(this.#shown, target.type === "number" ? target.valueAsNumber : target.value);
    });
    ["x", "y", "yaw"].forEach((name, i) => {
      on(name, (item, value) => editor.place(item, editor.body(item).pose.with(i, name === "yaw" ? value / DEGREES : value)));
    });
    for (const name of SIZES) on(name, (item, value) => editor.resize(item, { [name]: value }));
    on("id", (item, id) => editor.changeObject(item, { id }));
    element("fixed").addEventListener("change", () => editor.toggleFixed());
    element("remove").addEventListener("click", () => editor.remove());
  }

  show() {
    const { selected, grid } = this.editor;
    const isObject = typeof selected === "number";
    element("inspector").hidden = selected === null || (grid && !isObject);
    if (selected === null) return;
    this.#shown = selected;
    const { id, fixed, shape, pose: [x, y, yaw] } = this.editor.body(selected);
    element("selected").textContent = { start: "The robot at the start", goal: "The robot at the goal" }[selected] ?? (grid ? `Object ${id}` : "Object");
    const values = { id, x: rounded(x, 3), y: rounded(y, 3), yaw: rounded(yaw * DEGREES, 1) };
    for (const name of ["id", "x", "y", "yaw", ...SIZES]) {
      const field = element(`field-${name}`), value = values[name] ?? shape[name];
      field.parentElement.hidden = value === undefined;
      fill(field, value ?? "");
    }
    element("object-actions").hidden = !isObject;
    element("fixed").checked = Boolean(fixed);
  }
}
