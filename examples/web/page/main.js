// Ties the editor, the compiler and the picture together.

import { element, find } from "./dom.js";
import { Editor } from "./editor.js";
import { Player } from "./player.js";
import { fromFragment, loadGallery, STAGES, toFragment, vertexCount } from "./sketch.js";
import init, { Inputs, Playground, Source } from "./wasm/glshade_playground.js";

/** @import { Message } from "./editor.js" */
/** @import { Mode, Sketch } from "./sketch.js" */

/** How long typing must pause before a compile, in milliseconds. */
const PAUSE = 200;
const THUMBNAIL = { width: 320, height: 180, time: 3 };

const failure = find("#failure", HTMLElement);
const status = find("#status", HTMLOutputElement);
const stageMenu = find("#stages", HTMLSelectElement);
const modeMenu = find("#mode", HTMLSelectElement);
const vertexField = find("#vertices", HTMLInputElement);
const wgslTab = find("#wgsl-tab", HTMLButtonElement);
const shareButton = find("#share", HTMLButtonElement);

/** @param {unknown} error */
function fail(error) {
  // The first error is the cause of those that follow.
  if (failure.hidden) failure.textContent = error instanceof Error ? error.message : String(error);
  failure.hidden = false;
}
addEventListener("error", (event) => fail(event.error ?? event.message));
addEventListener("unhandledrejection", (event) => fail(event.reason));

if (!("gpu" in navigator)) {
  status.value = "Nothing can run.";
  throw new Error("This page needs WebGPU, which this browser does not offer here. It needs https or localhost.");
}
const [gallery] = await Promise.all([loadGallery(), init()]);
const playground = await Playground.open(find("#canvas", HTMLCanvasElement));
const player = new Player(playground, fail);

let sketch = structuredClone(gallery[0].sketch);
/** A stage, or "wgsl". */
let tab = "frag";
/** @type {Message[]} */
let messages = [];
/** Counts edits, so that a build of older text is thrown away. */
let edition = 0;
/**
 * The text of removed stages, which comes back if they are added again.
 * @type {Map<string, string>}
 */
const removed = new Map();

const editor = new Editor((text) => {
  sketch.sources[tab] = text;
  edited();
});

/** @param {Sketch} sketch */
async function build({ sources }) {
  const built = await playground.build(Object.entries(sources).map(([stage, text]) => new Source(stage, text)));
  const messages = built.messages.map(({ severity, text, stage, line, column, length }) => {
    return { severity, text, stage, line, column, length };
  });
  return { messages, scene: built.intoScene() };
}

function edited() {
  const mine = ++edition;
  for (const card of cards) card.ariaCurrent = "false";
  setTimeout(async () => {
    if (mine !== edition) return;
    // The address always holds the sketch, so a reload loses nothing.
    history.replaceState(null, "", await toFragment(sketch));
    await rebuild();
  }, PAUSE);
}

async function rebuild() {
  const [mine, started] = [edition, performance.now()];
  const built = await build(sketch);
  if (mine !== edition) return built.scene?.free();
  messages = built.messages;
  if (built.scene) {
    failure.hidden = true;
    player.show(built.scene, sketch);
  }
  const errors = messages.filter(({ severity }) => severity === "error").length;
  status.className = errors ? "error" : "";
  status.value = errors
    ? `${errors} ${errors === 1 ? "error" : "errors"}. The picture is from the last text that compiled.`
    : `Compiled and linked in ${Math.round(performance.now() - started)} ms`;
  if (tab === "wgsl") openTab(tab);
  else showMessages();
}

/** @param {string} name */
function openTab(name) {
  tab = name;
  editor.show(tab === "wgsl" ? (player.scene?.wgsl() ?? "") : sketch.sources[tab], tab === "wgsl");
  showMessages();
}

function showMessages() {
  editor.mark(messages.filter(({ stage }) => stage === tab));
  const items = messages.map((message) => {
    const { stage, line, column, severity, text } = message;
    const onclick = () => {
      if (!stage) return;
      if (stage !== tab) openTab(stage);
      editor.goTo(message);
    };
    const place = stage ? `${STAGES[stage].title} ${line}:${column}  ` : "";
    return element("li", { className: severity }, element("button", { onclick }, place + text));
  });
  find("#messages", HTMLElement).replaceChildren(...items);
  showTabs();
}

function showTabs() {
  const stages = Object.keys(STAGES);
  const tabs = stages
    .filter((stage) => stage in sketch.sources)
    .map((stage) => {
      const className = messages.some((it) => it.stage === stage && it.severity === "error") ? "error" : "";
      const properties = { role: "tab", className, ariaSelected: `${stage === tab}`, onclick: () => openTab(stage) };
      return element("button", properties, STAGES[stage].title);
    });
  find("#tabs", HTMLElement).replaceChildren(...tabs);
  wgslTab.ariaSelected = `${tab === "wgsl"}`;
  const choices = stages
    .filter((stage) => stage !== "frag")
    .map((stage) => new Option(`${stage in sketch.sources ? "Remove" : "Add"} ${STAGES[stage].title}`, stage));
  stageMenu.replaceChildren(new Option("± Stage", ""), ...choices);
}

/**
 * @param {Sketch} opened
 * @param {HTMLElement} [card] its place in the gallery
 */
function openSketch(opened, card) {
  [sketch, messages] = [structuredClone(opened), []];
  edition++;
  removed.clear();
  modeMenu.value = sketch.mode;
  vertexField.valueAsNumber = sketch.vertices;
  for (const other of cards) other.ariaCurrent = `${other === card}`;
  const mostTelling = ["tese", "geom", "vert"].find((stage) => stage in sketch.sources) ?? "frag";
  openTab(tab === "wgsl" ? tab : mostTelling);
  return rebuild();
}

async function openAddress() {
  const index = gallery.findIndex(({ name }) => location.hash === `#${name}`);
  if (index >= 0 || !location.hash) return openSketch(gallery[Math.max(index, 0)].sketch, cards[Math.max(index, 0)]);
  const linked = await fromFragment(location.hash).catch(() => undefined);
  await openSketch(linked ?? gallery[0].sketch);
  if (!linked) fail("This link is damaged or cut short, so the first example is shown.");
}

/**
 * @param {Sketch} sketch
 * @param {HTMLCanvasElement} canvas
 */
async function drawThumbnail(sketch, canvas) {
  const { scene } = await build(sketch);
  if (!scene) return;
  const inputs = new Inputs(canvas.width, canvas.height, sketch.mode, sketch.vertices);
  inputs.time = THUMBNAIL.time;
  const pixels = new Uint8ClampedArray(await playground.picture(scene, inputs));
  canvas.getContext("2d")?.putImageData(new ImageData(pixels, canvas.width), 0, 0);
  scene.free();
}

const thumbnails = gallery.map(() => element("canvas", { width: THUMBNAIL.width, height: THUMBNAIL.height }));
const cards = gallery.map(({ name, title, kind }, index) => {
  // A new entry in the history, so that Back returns to what was being edited.
  const onclick = () => location.assign(`#${name}`);
  return element("button", { onclick }, thumbnails[index], element("span", {}, title, element("small", {}, kind)));
});
find("#gallery", HTMLElement).append(...cards);

wgslTab.onclick = () => openTab("wgsl");
stageMenu.onchange = () => {
  const stage = stageMenu.value;
  const isNew = !(stage in sketch.sources);
  if (isNew) {
    sketch.sources[stage] = removed.get(stage) ?? STAGES[stage].start;
  } else {
    removed.set(stage, sketch.sources[stage]);
    delete sketch.sources[stage];
  }
  if (stage === "tese") modeMenu.value = sketch.mode = isNew ? "triangle patches" : "triangles";
  messages = [];
  openTab(isNew ? stage : "frag");
  edited();
};
modeMenu.onchange = vertexField.onchange = () => {
  sketch.mode = /** @type {Mode} */ (modeMenu.value);
  vertexField.valueAsNumber = sketch.vertices = vertexCount(vertexField.valueAsNumber);
  edited();
};
find("#save", HTMLButtonElement).onclick = () =>
  element("a", { href: player.picture(), download: "glshade.png" }).click();
shareButton.onclick = async () => {
  history.replaceState(null, "", await toFragment(sketch));
  await navigator.clipboard.writeText(location.href);
  shareButton.textContent = "Copied";
  setTimeout(() => shareButton.replaceChildren("Copy link"), 1500);
};
addEventListener("hashchange", openAddress);

await openAddress();
for (const [index, entry] of gallery.entries()) await drawThumbnail(entry.sketch, thumbnails[index]);
document.body.dataset.ready = "";
