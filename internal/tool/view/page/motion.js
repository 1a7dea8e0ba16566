import { between, distance, wrap } from "./geometry.js";

// A plan laid out in time.
export class Motion {
  constructor(plan, speeds) {
    this.plan = plan;
    this.pushes = plan.segments.filter((segment) => segment.kind === "push");
    const times = [0];
    for (const { kind, first, last } of plan.segments) {
      for (let i = first; i < last; i++) times.push(times[i] + stepTime(plan.poses[i], plan.poses[i + 1], kind, speeds));
    }
    // The planner's duration is the true one; the steps only share it out.
    const total = times.at(-1);
    this.times = times.map((time) => (total > 0 ? (time / total) * plan.duration : 0));
  }

  // Returns the robot's pose at a time, and those of the objects that it has pushed by then, by id.
  at(time) {
    const step = Math.max(0, this.times.findLastIndex((reached) => reached <= time));
    const share = step + 1 < this.times.length ? (time - this.times[step]) / (this.times[step + 1] - this.times[step]) : 0;
    const along = (poses, i) => (i + 1 < poses.length ? between(poses[i], poses[i + 1], share) : poses.at(-1));
    const objects = new Map();
    for (const { first, objects: tracks } of this.pushes) {
      if (first <= step) for (const track of tracks) objects.set(track.id, along(track.poses, step - first));
    }
    return { robot: along(this.plan.poses, step), objects };
  }
}

function stepTime(from, to, kind, speeds) {
  const reversing = (to[0] - from[0]) * Math.cos(to[2]) + (to[1] - from[1]) * Math.sin(to[2]) < 0;
  const speed = Math.min(kind === "push" ? speeds.push : speeds.move, (reversing && speeds.reverse) || Infinity);
  return Math.max(distance(from, to) / speed, speeds.turn > 0 ? Math.abs(wrap(to[2] - from[2])) / speeds.turn : 0);
}
