import { rounded } from "./dom.js";
import { reach, wrap } from "./geometry.js";
import { endsOf, isEnd, isObject, isPlace, ownerOf, placeOf, placesOf } from "./items.js";

const MOST_UNDOS = 200;

const NEW_SHAPES = { box: { length: 0.5, width: 0.5 }, drum: { radius: 0.25 } };
const GRID_SHAPE = { length: 0.8, width: 0.8 };

// The scene being edited. A draft is replaced and never changed, so undoing is a matter of keeping old ones.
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

  get items() {
    return [...endsOf(this.draft), ...this.draft.objects.keys(), ...placesOf(this.draft)];
  }

  // Returns an item's shape and pose. A place has its object's heading unless it has its own.
  body(item) {
    if (isEnd(item)) return { pose: this.draft[item], shape: this.draft.robot };
    if (isObject(item)) return this.draft.objects[item];
    const { shape, pose, to = [] } = this.draft.objects[ownerOf(item)];
    return { shape, pose: pose.map((value, i) => to[i] ?? value), anyHeading: to.length < 3 };
  }

  canHavePlace(item) {
    return isObject(item) && !this.grid && !this.body(item).fixed && !this.body(item).hinged;
  }

  // Changes that follow each other with the same gesture, such as one drag, are undone together.
  change(fields, gesture = Symbol()) {
    if (gesture !== this.#gesture) this.#past = [...this.#past.slice(1 - MOST_UNDOS), this.draft];
    this.#gesture = gesture;
    this.#future = [];
    this.#take({ ...this.draft, ...fields });
  }

  #take(draft) {
    this.draft = draft;
    if (!this.items.includes(this.selected)) this.selected = null;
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
    this.#gesture = null;
    this.#take(from.pop());
  }

  select(item) {
    this.selected = item;
    this.onChange();
  }

  selectNext() {
    const { items } = this;
    this.select(items[(items.indexOf(this.selected) + 1) % items.length]);
  }

  toggleTool(tool) {
    this.tool = this.tool === tool ? null : tool;
    this.onChange();
  }

  place(item, wanted, gesture) {
    const pose = this.#settle(wanted);
    if (!pose || pose.every((value, i) => value === this.body(item).pose[i])) return;
    if (isEnd(item)) this.change({ [item]: pose }, gesture);
    else if (isPlace(item)) this.#movePlace(item, pose, gesture);
    else this.changeObject(item, this.grid ? { pose, id: this.#cellName(pose) } : { pose }, gesture);
  }

  // A place gets a heading of its own when it is first turned.
  #movePlace(place, pose, gesture) {
    const before = this.body(place);
    const turned = !before.shape.radius && pose[2] !== this.#settle(before.pose)[2];
    this.changeObject(ownerOf(place), { to: before.anyHeading && !turned ? pose.slice(0, 2) : pose }, gesture);
  }

  toggleHeading(place) {
    const { pose, anyHeading } = this.body(place);
    this.changeObject(ownerOf(place), { to: anyHeading ? pose : pose.slice(0, 2) });
  }

  // Selects the selected object's place, which begins beside it if it has none.
  selectPlace() {
    if (!this.canHavePlace(this.selected)) return;
    const { shape, pose: [x, y, yaw], to } = this.body(this.selected), place = placeOf(this.selected);
    if (!to) this.place(place, [x + 2 * reach(shape), y, yaw]);
    this.select(place);
  }

  resize(item, fields) {
    const shape = { ...this.body(item).shape, ...fields };
    if (isObject(item)) this.changeObject(item, { shape });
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
    if (isObject(this.selected)) this.changeObject(this.selected, { fixed: !this.body(this.selected).fixed });
  }

  remove() {
    if (isPlace(this.selected)) return this.changeObject(ownerOf(this.selected), { to: undefined });
    if (!isObject(this.selected)) return;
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
