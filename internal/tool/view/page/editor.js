import { rounded } from "./dom.js";
import { wrap } from "./geometry.js";

const MOST_UNDOS = 200;

const NEW_SHAPES = { box: { length: 0.5, width: 0.5 }, drum: { radius: 0.25 } };
const GRID_SHAPE = { length: 0.8, width: 0.8 };

// The scene being edited. A draft is replaced and never changed, so undoing is a matter of keeping old ones.
// An item is "start", "goal" or the index of an object.
export class Editor {
  selected = null;
  tool = null; // the kind of object that the next click adds
  #past = [];
  #future = [];
  #gesture = null;

  constructor({ draft, grid }, map, onChange) {
    Object.assign(this, { draft, saved: draft, grid, map, onChange });
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  body(item) {
    return typeof item === "number" ? this.draft.objects[item] : { pose: this.draft[item], shape: this.draft.robot };
  }

  // Changes that follow each other with the same gesture, such as one drag, are undone together.
  change(fields, gesture = Symbol()) {
    if (gesture !== this.#gesture) this.#past = [...this.#past.slice(1 - MOST_UNDOS), this.draft];
    this.#gesture = gesture;
    this.#future = [];
    this.draft = { ...this.draft, ...fields };
    this.onChange();
  }

  changeObject(index, fields, gesture) {
    this.change({ objects: this.draft.objects.with(index, { ...this.draft.objects[index], ...fields }) }, gesture);
  }

  undo() {
    this.#travel(this.#past, this.#future);
  }

  redo() {
    this.#travel(this.#future, this.#past);
  }

  #travel(from, to) {
    if (from.length === 0) return;
    to.push(this.draft);
    if (from.at(-1).objects.length !== this.draft.objects.length) this.selected = null;
    this.draft = from.pop();
    this.#gesture = null;
    this.onChange();
  }

  select(item) {
    this.selected = item;
    this.onChange();
  }

  selectNext() {
    const items = ["start", "goal", ...this.draft.objects.keys()];
    this.select(items[(items.indexOf(this.selected) + 1) % items.length]);
  }

  toggleTool(tool) {
    this.tool = this.tool === tool ? null : tool;
    this.onChange();
  }

  place(item, wanted, gesture) {
    const pose = this.#settle(wanted);
    if (!pose || pose.every((value, i) => value === this.body(item).pose[i])) return;
    if (typeof item !== "number") this.change({ [item]: pose }, gesture);
    else this.changeObject(item, this.grid ? { pose, id: this.#cellName(pose) } : { pose }, gesture);
  }

  resize(item, fields) {
    const shape = { ...this.body(item).shape, ...fields };
    if (typeof item === "number") this.changeObject(item, { shape });
    else this.change({ robot: shape });
  }

  // Adds the tool's kind of object and selects it. Returns whether there was room.
  add(point, gesture) {
    const pose = this.#settle([...point, 0]);
    if (!pose) return false;
    const { objects } = this.draft;
    const object = this.grid
      ? { id: this.#cellName(pose), pose, shape: GRID_SHAPE }
      : { id: this.#unusedID(this.tool), pose, shape: NEW_SHAPES[this.tool] };
    this.tool = null;
    this.selected = objects.length;
    this.change({ objects: [...objects, object] }, gesture);
    return true;
  }

  toggleFixed() {
    if (typeof this.selected === "number") this.changeObject(this.selected, { fixed: !this.body(this.selected).fixed });
  }

  remove() {
    if (typeof this.selected !== "number") return;
    const objects = this.draft.objects.toSpliced(this.selected, 1);
    this.selected = null;
    this.change({ objects });
  }

  // Returns the pose that an item takes when it is put somewhere. On a grid, only an empty cell has one.
  #settle([x, y, yaw]) {
    if (!this.grid) return [rounded(x, 3), rounded(y, 3), rounded(wrap(yaw), 4)];
    const pose = [Math.floor(x) + 0.5, Math.floor(y) + 0.5, 0];
    const there = (other) => other[0] === pose[0] && other[1] === pose[1];
    const { start, goal, objects } = this.draft;
    const taken = there(start) || there(goal) || objects.some((object) => there(object.pose));
    return !taken && this.map.isFree(Math.floor(x), Math.floor(y)) ? pose : null;
  }

  // The planner names a grid's objects by their column and row.
  #cellName([x, y]) {
    return `${Math.floor(x)},${this.map.height - 1 - Math.floor(y)}`;
  }

  #unusedID(kind) {
    const used = new Set(this.draft.objects.map((object) => object.id));
    let number = 1;
    while (used.has(`${kind}-${number}`)) number++;
    return `${kind}-${number}`;
  }
}
