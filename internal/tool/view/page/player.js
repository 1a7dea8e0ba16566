import { element } from "./dom.js";
import { Motion } from "./motion.js";

// The bar that plays a plan.
export class Player {
  motion = null;
  time = 0;
  #frame = null; // the next animation frame, while playing

  constructor(speeds, onChange) {
    Object.assign(this, { speeds, onChange });
    element("play").addEventListener("click", () => this.toggle());
    element("time").addEventListener("input", ({ target }) => this.seek(target.valueAsNumber * this.motion.plan.duration));
  }

  load(plan) {
    if (plan === this.motion?.plan) return;
    this.motion = plan ? new Motion(plan, this.speeds) : null;
    const marks = (this.motion?.pushes ?? []).map(({ first, last }) => {
      const [from, to] = [first, last].map((i) => (100 * this.motion.times[i]) / plan.duration);
      const mark = document.createElement("span");
      Object.assign(mark.style, { left: `${from}%`, width: `${to - from}%` });
      return mark;
    });
    element("pushes").replaceChildren(...marks);
    this.seek(0);
  }

  // Pauses at a time.
  seek(time) {
    cancelAnimationFrame(this.#frame);
    this.#frame = null;
    this.time = time;
    this.onChange();
  }

  toggle() {
    if (this.#frame !== null || !this.motion) return this.seek(this.time);
    const { duration } = this.motion.plan;
    if (this.time >= duration) this.time = 0;
    let before;
    const advance = (now) => {
      this.time += ((now - (before ?? now)) / 1000) * element("pace").value;
      before = now;
      if (this.time >= duration) return this.seek(duration);
      this.#frame = requestAnimationFrame(advance);
      this.onChange();
    };
    this.#frame = requestAnimationFrame(advance);
  }

  show() {
    const duration = this.motion?.plan.duration ?? 0;
    element("play").disabled = element("time").disabled = duration === 0;
    element("play").textContent = this.#frame === null ? "Play" : "Pause";
    element("time").value = duration > 0 ? this.time / duration : 0;
    element("clock").textContent = this.motion ? `${this.time.toFixed(1)} / ${duration.toFixed(1)} s` : "";
  }
}
