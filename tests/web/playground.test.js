// Uses the playground as a visitor would. It leaves screenshots in `target/web-test`.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { afterEach, test } from "node:test";
import { gzipSync } from "node:zlib";
import { openBrowser, target } from "./support.js";

const site = path.join(target, "web");
const browser = await openBrowser(site);
const page = await browser.newPage();
await page.goto("/");
await page.locator("body[data-ready], #failure:visible").first().waitFor();
const editor = page.getByLabel("Shader source");

afterEach(async () => assert.equal(await page.locator("#failure").textContent(), ""));

/** @param {string} name */
const screenshot = (name) => page.screenshot({ path: path.join(target, "web-test", `${name}.png`) });

/**
 * Does something that starts a build, and waits for its end.
 * @param {() => Promise<unknown>} action
 */
async function built(action) {
  await page.locator("#status").evaluate((status) => status.replaceChildren());
  await action();
  await page.locator("#status:not(:empty)").waitFor();
}

/**
 * The colours of a picture, away from its rounded corners.
 * @param {import("playwright-core").Page} page
 * @param {Buffer} png
 */
function colorsOf(page, png) {
  return page.evaluate(async (base64) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]));
    const small = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(64, 64).getContext("2d"));
    small.drawImage(image, 20, 20, image.width - 40, image.height - 40, 0, 0, 64, 64);
    const { data } = small.getImageData(0, 0, 64, 64);
    return [...new Set(Array.from({ length: 64 * 64 }, (_, at) => data.slice(4 * at, 4 * at + 3).join()))];
  }, png.toString("base64"));
}

/**
 * The colours of the picture as it is on the screen, once it has been drawn.
 * @param {import("playwright-core").Page} page
 * @param {(colors: string[]) => boolean} isExpected
 */
async function assertColors(page, isExpected) {
  /** @type {string[]} */
  let colors = [];
  for (let tries = 0; tries < 30 && !isExpected(colors); tries++) {
    colors = await colorsOf(page, await page.locator("#canvas").screenshot());
  }
  assert.ok(isExpected(colors), `the picture has ${colors.length} colours: ${colors.slice(0, 5).join(" ")}`);
}

test("the download is under 1 MB", (t) => {
  const wasm = readFileSync(path.join(site, "wasm/glshade_playground_bg.wasm"));
  const compressed = gzipSync(wasm, { level: 9 }).length;
  t.diagnostic(`${wasm.length} bytes, and ${compressed} with gzip`);
  assert.ok(compressed < 1_000_000);
});

test("each example of the gallery draws", async () => {
  await screenshot("start");
  for (const card of (await page.locator("#gallery button").all()).reverse()) {
    await built(() => card.click());
    assert.match(await page.locator("#status").innerText(), /^Compiled/);
    await assertColors(page, (colors) => colors.length > 30);
    await screenshot(new URL(page.url()).hash.slice(1));
  }
});

test("typing changes the picture", async () => {
  await built(() => editor.fill("void main() {"));
  await built(async () => {
    await editor.pressSequentially("\ngl_FragColor = vec4(1, 0, 1, 1); }");
    await page.locator("#status", { hasText: "Compiled" }).waitFor();
  });
  assert.equal(await editor.inputValue(), "void main() {\n    gl_FragColor = vec4(1, 0, 1, 1); }");
  await assertColors(page, (colors) => colors.join() === "255,0,255");
});

test("the picture moves, and can be saved", async () => {
  await built(() => editor.fill("uniform float time; void main() { gl_FragColor = vec4(time > 0.2, 0, 1, 1); }"));
  await assertColors(page, (colors) => colors.join() === "0,0,255");
  await page.getByRole("button", { name: "Play" }).click();
  await assertColors(page, (colors) => colors.join() === "255,0,255");
  await page.getByRole("button", { name: "Pause" }).click();
  const download = page.waitForEvent("download");
  await page.getByRole("button", { name: "Save picture" }).click();
  assert.deepEqual(await colorsOf(page, readFileSync(await (await download).path())), ["255,0,255"]);
});

const SHADERTOY = `void mainImage(out vec4 color, in vec2 at) {
    float inside = step(at.x, iResolution.x);
    color = vec4(0.0, inside, 0.0, 0.0);
}`;

test("Shadertoy code can be pasted, and its errors are marked at their lines", async () => {
  await built(() => editor.fill(SHADERTOY));
  await assertColors(page, (colors) => colors.join() === "0,255,0");
  await built(() => editor.fill(SHADERTOY.replace("0.0, inside", "0.0, insde")));
  assert.equal(await page.locator(".line:nth-child(3).error .culprit").innerText(), "insde");
  assert.match(await page.locator("#messages").innerText(), /^Fragment 3:23 .*insde/);
  await assertColors(page, (colors) => colors.join() === "0,255,0");
  await screenshot("error");
});

test("text and messages never become markup", async () => {
  await built(() => editor.fill("// <b>bold</b>\n#error <b>bold</b>"));
  assert.match(await page.locator("#messages").innerText(), /< ?b ?>/);
  assert.equal(await page.locator("b").count(), 0);
});

test("stages can be added, and the WGSL tab shows them", async () => {
  await built(() => editor.fill("#version 330\nout vec4 color;\nvoid main() { color = vec4(0, 1, 1, 1); }"));
  for (const stage of ["vert", "geom", "tese", "tesc"]) await built(() => page.locator("#stages").selectOption(stage));
  assert.match(await page.locator("#status").innerText(), /^Compiled/);
  await assertColors(page, (colors) => colors.join() === "0,255,255");
  await page.getByRole("tab", { name: "WGSL" }).click();
  assert.equal((await editor.inputValue()).match(/^@(fragment|compute)/gm)?.length, 5);
  await screenshot("wgsl");
});

test("a link brings the sketch back, and a damaged one says so", async () => {
  await page.getByRole("button", { name: "Copy link" }).click();
  await page.getByRole("button", { name: "Copied" }).waitFor();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  const other = await browser.newPage();
  await other.goto(link);
  await other.locator("body[data-ready]").waitFor();
  assert.equal(await other.locator("#tabs button").count(), 5);
  await assertColors(other, (colors) => colors.join() === "0,255,255");
  await other.goto(link.slice(0, -40));
  await other.getByRole("alert").getByText("damaged").waitFor();
  await other.setViewportSize({ width: 400, height: 860 });
  await other.screenshot({ path: path.join(target, "web-test/narrow.png") });
});
