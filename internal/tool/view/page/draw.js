import { colour } from "./dom.js";
import { apply, contains, grown, reach } from "./geometry.js";
import { endsOf, isEnd, isPlace, ownerOf, placesOf } from "./items.js";
import { Pen } from "./pen.js";

// The least radius of the start and the goal on the screen, so that they can be found and held on a large map.
export const LEAST_END_PIXELS = 8;

const PLACE_DASH = [6, 5];
const SUPPORT_RADIUS = 0.03; // metres

const look = (name) => ({ fill: name, edge: `${name}-edge` });

// Returns where the knob that turns the selected item is, if it has one.
export function knobOf(editor, camera) {
  if (editor.selected === null || editor.grid) return null;
  const { shape, pose } = editor.body(editor.selected);
  if (shape.radius && !isEnd(editor.selected)) return null;
  return apply(pose, [Math.max(reach(shape), LEAST_END_PIXELS / camera.scale) + 22 / camera.scale, 0]);
}

// Returns the outline around the selected object that can be dragged away to give it a place, if it needs one.
export function spareOutlineOf(editor, camera, pixels = 7) {
  if (!editor.canHavePlace(editor.selected)) return null;
  const { shape, pose, to } = editor.body(editor.selected);
  return to ? null : { shape: grown(shape, pixels / camera.scale), pose };
}

// Returns the kinds of item that it drew, by their names in the legend.
export function draw(canvas, { camera, map, editor, search, player }) {
  const pen = drawMap(canvas, camera, map);
  const { draft, grid } = editor, { answer } = search, { motion, moment } = player;
  const kinds = new Set([...map.kinds, ...(motion?.plan.segments ?? []).map((segment) => segment.kind)]);
  const ends = motion?.at(Infinity).objects ?? new Map();
  const blocking = new Set(answer?.obstruction?.objects);
  const poseOf = (object) => moment?.objects.get(object.id) ?? object.pose;

  const places = placesOf(draft).map((place) => ({ owner: draft.objects[ownerOf(place)], ...editor.body(place) }));
  for (const { owner, shape, pose } of places) {
    const kind = answer?.culprit === `place of ${owner.id}` ? "blocking" : "place";
    pen.line([poseOf(owner), pose], { edge: `${kind}-edge`, width: 1, dash: [2, 5] });
    pen.body(shape, pose, { ...look(kind), width: 2, dash: PLACE_DASH });
    kinds.add(kind);
  }
  for (const object of draft.objects) {
    // An outline shows where a pushed object is going or, once the robot has reached it, where it came from.
    const ghost = moment?.objects.has(object.id) ? object.pose : ends.get(object.id);
    if (!ghost) continue;
    pen.body(object.shape, ghost, { edge: "pushed-edge", dash: [4, 4] });
    kinds.add("outline");
  }
  for (const object of draft.objects) {
    const kind = blocking.has(object.id) ? "blocking" : object.fixed ? "fixed" : ends.has(object.id) ? "pushed" : "movable";
    drawObject(pen, object, poseOf(object), kind);
    kinds.add(kind);
  }
  if (motion) drawPlan(pen, motion, search.drawn.draft === draft ? 1 : 0.6);
  for (const end of endsOf(draft).reverse()) {
    const kind = answer?.culprit === end ? "blocking" : end;
    drawRobot(pen, draft.robot, draft[end], look(kind), !grid);
    kinds.add(kind);
  }
  if (moment) drawRobot(pen, draft.robot, moment.robot, { ...look("robot"), arrow: "paper" }, true);

  if (!grid) {
    for (const object of draft.objects) {
      const room = 2 * reach(object.shape) * camera.scale;
      if (room > 36 || blocking.has(object.id)) pen.label(object.id, poseOf(object), room > 36 ? 0 : room / 2 + 10);
    }
    for (const { owner, shape, pose } of places) {
      const isCovered = contains(shape, poseOf(owner), pose);
      if (!isCovered && 2 * reach(shape) * camera.scale > 36) pen.label(owner.id, pose, 0, "place-edge");
    }
  }
  for (const end of endsOf(draft).reverse()) {
    pen.label(end, draft[end], Math.max(reach(draft.robot) * camera.scale, LEAST_END_PIXELS) + 11, `${end}-edge`);
  }
  const spare = moment ? null : spareOutlineOf(editor, camera);
  if (spare) pen.body(spare.shape, spare.pose, { edge: "place-edge", width: 2, dash: PLACE_DASH });
  if (editor.selected !== null && !moment) drawSelection(pen, editor, knobOf(editor, camera));
  if (!grid) drawScaleBar(pen, camera);
  return kinds;
}

// Draws a moment of a recorded trip.
export function drawMoment(canvas, { camera, map, record, moment }) {
  const pen = drawMap(canvas, camera, map);
  const { index, goal, objects = [], plan = [], pushes = [], returns = [] } = moment;
  const driven = record.way.slice(0, index + 1).map(({ pose }) => pose);
  for (const object of objects) drawObject(pen, object, object.pose, object.kind);
  if (goal) drawRobot(pen, record.robot, goal, look("goal"), true);
  drawPlan(pen, { plan: { poses: plan }, pushes }, 1);
  pen.line(driven, { edge: "ink" });
  drawRobot(pen, record.robot, driven.at(-1), { ...look("robot"), arrow: "paper" }, true);
  pen.dots(returns, "return");
  for (const { id, shape, pose } of objects) {
    if (2 * reach(shape) * camera.scale > 36) pen.label(id, pose, 0);
  }
  drawScaleBar(pen, camera);
}

// Begins a picture, and returns the pen for the rest.
function drawMap(canvas, camera, map) {
  const context = canvas.getContext("2d", { alpha: false });
  context.setTransform(canvas.width / camera.size[0], 0, 0, canvas.height / camera.size[1], 0, 0);
  context.fillStyle = colour("outside");
  context.fillRect(0, 0, ...camera.size);
  map.draw(context, camera);
  return new Pen(context, camera);
}

function drawObject(pen, object, pose, kind) {
  pen.body(object.shape, pose, look(kind));
  for (const support of supportsOf(object)) {
    pen.circle(apply(pose, support), SUPPORT_RADIUS * pen.camera.scale, { fill: `${kind}-edge`, edge: `${kind}-edge` });
  }
}

// Returns where an object has its legs, its column or its hinge, in its own axes.
function supportsOf({ shape: { length, width }, posts, hinged }) {
  if (posts === 1) return [[0, 0]];
  if (hinged && length) return [[-length / 2, 0]];
  const x = length / 2 - SUPPORT_RADIUS, y = width / 2 - SUPPORT_RADIUS;
  return posts === 4 && length ? [[x, y], [-x, y], [-x, -y], [x, -y]] : [];
}

function drawPlan(pen, { plan, pushes }, opacity) {
  pen.line(plan.poses, { edge: "paper", width: 5.5, opacity: 0.7 * opacity });
  pen.line(plan.poses, { edge: "move", width: 2.5, opacity });
  for (const { first, last, objects } of pushes) {
    for (const track of objects) pen.line(track.poses, { edge: "pushed-edge", dash: [1, 4], opacity });
    pen.line(plan.poses.slice(first, last + 1), { edge: "push", width: 5, opacity });
  }
}

function drawRobot(pen, shape, pose, style, facing) {
  const least = LEAST_END_PIXELS / pen.camera.scale;
  const drawn = reach(shape) < least ? { radius: least } : shape;
  pen.body(drawn, pose, { ...style, width: 2 });
  if (facing) pen.heading(pose, (drawn.radius ? 0.75 : 0.5) * reach(drawn), style.arrow ?? style.edge);
}

function drawSelection(pen, editor, knob) {
  const { shape, pose } = editor.body(editor.selected);
  pen.body(shape, pose, { edge: "ink", width: 2, dash: isPlace(editor.selected) ? PLACE_DASH : [] });
  if (!knob) return;
  pen.line([apply(pose, [reach(shape), 0]), knob], { edge: "ink", width: 1 });
  pen.circle(knob, 5.5, { fill: "paper", edge: "ink" });
}

function drawScaleBar(pen, camera) {
  const power = 10 ** Math.floor(Math.log10(140 / camera.scale));
  const metres = power * ([5, 2].find((factor) => factor * power * camera.scale <= 140) ?? 1);
  const [x, y] = camera.toMap([16, camera.size[1] - 14]);
  const tick = 5 / camera.scale;
  const bar = [[x, y + tick], [x, y], [x + metres, y], [x + metres, y + tick]];
  pen.line(bar, { edge: "floor", width: 4 });
  pen.line(bar, { edge: "ink" });
  pen.label(`${Number(metres.toPrecision(1))} m`, [x + metres / 2, y], -11);
}
