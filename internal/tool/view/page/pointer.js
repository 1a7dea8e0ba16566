import { LEAST_END_PIXELS, knobOf } from "./draw.js";
import { contains, distance } from "./geometry.js";

// How far a pointer may stray, in pixels, and still click rather than drag.
const CLICK_SLOP = 3;

// Lets a mouse, a pen or fingers drag items, pan and zoom.
export function listenToPointer(canvas, { camera, editor, player }) {
  const pointers = new Map(); // where those that are down were last seen
  let drag = null; // {from, moved, update(point on the map)}; with no update it pans
  const positionOf = (event) => [event.offsetX, event.offsetY];

  function itemAt(point) {
    const { draft } = editor;
    const near = (pose) => distance(pose, point) * camera.scale <= LEAST_END_PIXELS;
    const knob = knobOf(editor, camera);
    if (knob && near(knob)) return "knob";
    const end = ["start", "goal"].find((name) => near(draft[name]) || contains(draft.robot, draft[name], point));
    if (end) return end;
    let index = draft.objects.findLastIndex(({ shape, pose }) => contains(shape, pose, point));
    // Specks can be held from close by, except on a grid, where they may leave no floor to pan by.
    if (index < 0 && !editor.grid) index = draft.objects.findLastIndex(({ pose }) => near(pose));
    return index < 0 ? null : index;
  }

  // Takes hold of what is at a point, and returns the function that drags it.
  function grasp(point) {
    const gesture = Symbol();
    const item = editor.tool && editor.add(point, gesture) ? editor.selected : itemAt(point);
    if (item === null) return null;
    player.seek(0);
    if (item !== "knob") editor.select(item);
    const held = editor.selected;
    const [x, y, yaw] = editor.body(held).pose;
    const poseFor = item === "knob"
      ? (to) => [x, y, Math.atan2(to[1] - y, to[0] - x)]
      : (to) => [x + to[0] - point[0], y + to[1] - point[1], yaw];
    // A key may remove the item in mid-drag.
    return (to) => editor.selected === held && editor.place(held, poseFor(to), gesture);
  }

  canvas.addEventListener("pointerdown", (event) => {
    const at = positionOf(event);
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, at);
    const alone = pointers.size === 1;
    drag = { from: at, moved: !alone, update: alone && event.button === 0 ? grasp(camera.toMap(at)) : null };
  });

  canvas.addEventListener("pointermove", (event) => {
    const at = positionOf(event), before = pointers.get(event.pointerId);
    if (!before) {
      canvas.style.cursor = editor.tool ? "crosshair" : itemAt(camera.toMap(at)) === null ? "grab" : "move";
      return;
    }
    if (!drag.moved && distance(at, drag.from) <= CLICK_SLOP) return;
    drag.moved = true;
    pointers.set(event.pointerId, at);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (drag.update) drag.update(camera.toMap(at));
    else if (!other) camera.move(before, at);
    else camera.move(midway(before, other), midway(at, other), (distance(at, other) || 1) / (distance(before, other) || 1));
  });

  canvas.addEventListener("lostpointercapture", (event) => {
    if (pointers.delete(event.pointerId) && !drag.moved && !drag.update) editor.select(null);
  });

  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
    // A pinch on a touchpad comes as small steps of the wheel with Ctrl held.
    camera.move(positionOf(event), positionOf(event), Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)));
  }, { passive: false });
}

const midway = (a, b) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];
