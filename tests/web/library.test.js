// The library in Chromium. `scripts/web-test` builds what this needs, and says what the environment variables mean.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { afterEach, test } from "node:test";
import { gallery, listedIn, programsIn, shaderTestsIn } from "./cases.js";
import { openBrowser, repository, target } from "./support.js";

const { THREE, CASES, ONE_IN } = process.env;
const work = path.join(target, "web-test");
const three = THREE ? programsIn(THREE) : [];

const page = await (await openBrowser(path.join(work, "site"))).newPage();
page.on("console", (message) => message.type() === "error" && console.error(message.text()));
await page.goto("/");
/** @type {import("playwright-core").JSHandle<any>} */
const inPage = await page.evaluateHandle(async (bindings) => {
  const { default: init, Library } = await import(bindings);
  await init();
  // Keeps the text of each module, and spoils one that has the number 4242, so that the browser refuses it.
  const { prototype } = /** @type {any} */ (globalThis).GPUDevice;
  const create = prototype.createShaderModule;
  /** @type {string[]} */
  const modules = [];
  prototype.createShaderModule = function (/** @type {{ code: string }} */ { code }) {
    modules.push(code);
    return create.call(this, { code: code.replace("4242f", "spoiled") });
  };
  return { Library, library: await Library.open(), modules };
}, "./glshade_web_tests.js");

/**
 * Calls a method of `lib.rs`.
 * @param {string} method
 * @param {unknown[]} values
 * @returns {Promise<any>}
 */
function call(method, ...values) {
  return inPage.evaluate(
    async ({ library }, { method, values }) => {
      const result = await library[method](...values);
      return result instanceof Uint8Array ? btoa(String.fromCharCode(...result)) : result;
    },
    { method, values },
  );
}

afterEach(async () => assert.deepEqual(await call("take_uncaptured"), []));

/**
 * Draws with the library built for this machine. SwiftShader is the browser's driver too, so shaders that hash floats
 * give the same noise.
 * @param {import("./cases.js").Scene[]} scenes
 */
function drawNatively(scenes) {
  const folder = path.join(work, "native");
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, "scenes.json"), JSON.stringify(scenes));
  const env = { ...process.env, GLSHADE_SCENES: folder };
  const command = ["cargo", "test", "-q", "--all-features", "--test", "it", "--", "--ignored", "native_pictures"];
  execFileSync("scripts/on-swiftshader", command, { cwd: repository, env });
  return scenes.map(({ name }) => readFileSync(path.join(folder, `${name}.rgba`)));
}

/**
 * @param {import("./cases.js").Scene[]} scenes
 * @returns {Promise<string[]>} the names of those whose picture has at least three colours
 */
async function assertSameAsNative(scenes) {
  const natives = drawNatively(scenes);
  const faults = [];
  const varied = [];
  for (const [index, { name, files, texts, mode, vertices }] of scenes.entries()) {
    const pixels = Buffer.from(await call("draw", files, texts, mode, vertices), "base64");
    assert.equal(pixels.length, natives[index].length);
    const different = pixels.filter((byte, at) => Math.abs(byte - natives[index][at]) > 3).length / pixels.length;
    if (different > 0.005) faults.push(`${name}: ${(100 * different).toFixed(1)}% of the channels differ`);
    if (new Set(new Uint32Array(new Uint8Array(pixels).buffer)).size >= 3) varied.push(name);
  }
  assert.deepEqual(faults, []);
  return varied;
}

test("the gallery looks as it does natively", async () => {
  assert.equal((await assertSameAsNative(gallery())).length, gallery().length);
});

test("three.js's programs look as they do natively", { skip: !THREE }, async (t) => {
  const varied = await assertSameAsNative(three);
  t.diagnostic(`${three.length} programs, of which ${varied.length} give three colours or more`);
  assert.ok(three.length >= 115 && varied.length >= 0.8 * three.length);
});

/** Natively, a large constant table is moved to a buffer. */
function sceneWithTable() {
  const texts = [
    "#version 330\nvoid main() { gl_Position = vec4(gl_VertexID, 0, 0, 1); }",
    `#version 330\nconst int T[] = int[](${[...Array(512).keys()]}); out vec4 c;
     void main() { c = vec4(T[int(gl_FragCoord.x)]); }`,
  ];
  const files = ["table.vert", "table.frag"].map((name) => path.join(work, name));
  for (const [index, file] of files.entries()) writeFileSync(file, texts[index]);
  return { ...gallery()[0], files, texts };
}

test("translate prints what the browser is given", async () => {
  const lit = three.filter(({ name }) => name.endsWith("plain-lit"));
  for (const { files, texts, mode, vertices } of [
    ...gallery().filter(({ files }) => files.every(existsSync)),
    ...lit,
    sceneWithTable(),
  ]) {
    await inPage.evaluate(({ modules }) => modules.splice(0));
    await call("draw", files, texts, mode, vertices);
    const given = await inPage.evaluate(({ modules }) => modules);
    const printed = execFileSync(path.join(target, "debug/glshade"), ["translate", "--to", "wgsl", ...files]);
    const stages = `${printed}`.split(/^\/\/ .* stage\n/m).slice(1);
    assert.equal(stages.length, files.length);
    for (const stage of stages) assert.ok(given.includes(stage), `the browser was not given:\n${stage}`);
  }
});

const excepted = [".ci/known-failures", ".ci/browser-failures"].flatMap(listedIn);

/** What the adapter has depends on Chromium's version, so the tests that need more cannot be listed. */
const NEEDS_MORE = /^limit: |^unsupported: .*(the device does not have|wgpu's feature)/;

/**
 * @param {import("node:test").TestContext} t
 * @param {{ name: string, text: string }[]} all
 * @param {number} share how much of them must be within the device's means
 */
async function assertAllPass(t, all, share) {
  const tests = all.filter(({ name }) => !excepted.includes(name));
  const faults = [];
  let passed = 0;
  for (const { name, text } of tests) {
    const [error] = await call("shader_test", text);
    if (!error) passed++;
    else if (!NEEDS_MORE.test(error)) faults.push(`${name}: ${error}`);
  }
  t.diagnostic(`${passed} of ${all.length} pass; ${all.length - tests.length} are listed as failing`);
  assert.deepEqual(faults, []);
  assert.ok(passed > 0 && passed >= share * tests.length);
}

test("the project's shader tests pass", (t) =>
  assertAllPass(
    t,
    shaderTestsIn(path.join(repository, "tests"), () => 1),
    0.7,
  ));

test("conformance cases of all six stages pass", { skip: !CASES }, (t) => {
  // Five in six cases have only a vertex and a fragment shader.
  const oneIn = (/** @type {string} */ name) => Math.ceil(Number(ONE_IN) / (name.startsWith("raster") ? 1 : 4));
  const tests = shaderTestsIn(CASES ?? "", oneIn);
  for (const stage of [
    "vertex",
    "tessellation control",
    "tessellation evaluation",
    "geometry",
    "fragment",
    "compute",
  ]) {
    assert.ok(
      tests.some(({ text }) => text.includes(`[${stage} shader]`)),
      stage,
    );
  }
  return assertAllPass(t, tests, 0.98);
});

const REFUSED = "void main() { gl_FragColor = vec4(4242.0); }";

test("a refusal fails a confirmed link, and is in its log", async () => {
  assert.equal(await call("link", REFUSED.replace("4242", "1"), true), "true ");
  assert.match(await call("link", REFUSED, true), /^false .*spoiled/);
});

test("after a plain link, a refusal reaches the host's handler", async () => {
  assert.equal(await call("link", REFUSED, false), "true ");
  // Chromium sends the error along with the next answer that is waited for.
  let errors = "";
  for (let tries = 0; tries < 100 && !errors; tries++) {
    await call("link", "void main() {}", true);
    errors = (await call("take_uncaptured")).join();
  }
  assert.match(errors, /spoiled/);
});

test("a read that the browser refuses is an error", async () => {
  await assert.rejects(call("read_unreadable"), /CopySrc/);
});

test("a call that would block names its async form", async () => {
  const forms = (await call("blocking_calls")).map((/** @type {string} */ text) => text.match(/\w+_async/)?.[0]);
  assert.deepEqual(forms, ["headless_async", "read_pixels_async", "run_async"]);
});

test("dual-source blending does not link without the feature", async () => {
  const source = `#version 330
    layout(location = 0, index = 0) out vec4 color;
    layout(location = 0, index = 1) out vec4 factor;
    void main() { color = factor = vec4(1.0); }`;
  const log = await inPage.evaluate(
    async ({ Library }, text) => (await Library.open_plain()).link(text, false),
    source,
  );
  assert.match(log, /^false .*DUAL_SOURCE_BLENDING/);
});
