// Keeps the canvas drawn: the clock, the mouse and the frame loop.

import { find } from "./dom.js";
import { Inputs } from "./wasm/glshade_playground.js";

/** @import { Playground, Scene } from "./wasm/glshade_playground.js" */
/** @import { Sketch } from "./sketch.js" */

export class Player {
  #canvas = find("#canvas", HTMLCanvasElement);
  #button = find("#play", HTMLButtonElement);
  #playground;
  /** @type {{ scene: Scene, sketch: Sketch } | undefined} */
  #shown;
  #playing = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  #stale = true;
  #time = 0;
  #delta = 1 / 60;
  #frame = 0;
  #mouse = new Float32Array(4);

  /**
   * @param {Playground} playground
   * @param {(error: unknown) => void} onError
   */
  constructor(playground, onError) {
    this.#playground = playground;
    this.#play(this.#playing);
    this.#button.onclick = () => this.#play(!this.#playing);
    find("#restart", HTMLButtonElement).onclick = () => {
      this.#time = this.#frame = 0;
      this.#stale = true;
    };
    for (const type of /** @type {const} */ (["pointerdown", "pointermove", "pointerup"])) {
      this.#canvas.addEventListener(type, (event) => this.#point(event));
    }
    new ResizeObserver(() => {
      this.#stale = true;
    }).observe(this.#canvas);
    this.#run(onError);
  }

  get scene() {
    return this.#shown?.scene;
  }

  /**
   * Takes the scene over, and frees the one before.
   * @param {Scene | undefined} scene
   * @param {Sketch} sketch
   */
  show(scene, sketch) {
    this.#shown?.scene.free();
    this.#shown = scene && { scene, sketch: { ...sketch } };
    this.#stale = true;
  }

  /** The current frame as a PNG. A WebGPU canvas can be read only in the task that drew it. */
  picture() {
    this.#draw();
    return this.#canvas.toDataURL();
  }

  /** @param {boolean} playing */
  #play(playing) {
    this.#playing = playing;
    this.#button.textContent = playing ? "Pause" : "Play";
  }

  /**
   * As in Shadertoy: where the pointer was last dragged, and where the drag began, which is negative once it ends.
   * @param {PointerEvent} event
   */
  #point(event) {
    const scale = this.#canvas.width / this.#canvas.clientWidth;
    const at = [event.offsetX * scale, this.#canvas.height - event.offsetY * scale];
    if (event.type === "pointerdown") this.#mouse.set(at, 2);
    if (event.type === "pointerup") this.#mouse.set([-Math.abs(this.#mouse[2]), -Math.abs(this.#mouse[3])], 2);
    if (event.buttons) this.#mouse.set(at);
    this.#stale ||= event.buttons !== 0 || event.type === "pointerup";
  }

  /** @param {(error: unknown) => void} onError */
  async #run(onError) {
    for (let before = await new Promise(requestAnimationFrame); ; ) {
      const now = await new Promise(requestAnimationFrame);
      // No frames come while the tab is hidden, and the clock should not leap afterwards.
      const seconds = Math.min((now - before) / 1000, 1);
      before = now;
      if (!this.#playing && !this.#stale) continue;
      if (this.#playing) {
        this.#time += seconds;
        this.#delta += (seconds - this.#delta) / 8;
      }
      try {
        this.#draw();
      } catch (error) {
        this.#shown?.scene.free();
        this.#shown = undefined;
        onError(error);
      }
      await this.#playground.idle();
    }
  }

  #draw() {
    this.#stale = false;
    if (!this.#shown) return;
    const { scene, sketch } = this.#shown;
    const [width, height] = [this.#canvas.clientWidth, this.#canvas.clientHeight].map((size) =>
      Math.max(1, Math.round(size * Math.min(devicePixelRatio, 2))),
    );
    const inputs = new Inputs(width, height, sketch.mode, sketch.vertices);
    try {
      Object.assign(inputs, { time: this.#time, delta: this.#delta, frame: this.#frame++, mouse: this.#mouse });
      this.#playground.draw(scene, inputs);
    } finally {
      inputs.free();
    }
    const rate = this.#playing ? ` · ${Math.round(1 / this.#delta)} fps` : "";
    find("#clock", HTMLElement).textContent = `${this.#time.toFixed(1)} s${rate}`;
  }
}
