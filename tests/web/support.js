// Serves the built site on 127.0.0.1, and opens it in headless Chromium.

import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const repository = path.resolve(fileURLToPath(new URL("../..", import.meta.url)));
export const target = path.resolve(repository, process.env.CARGO_TARGET_DIR ?? "target");

/** @type {Record<string, string>} */
const TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

const FLAGS = [
  // WebGPU on the CPU. A canvas can show it only if the compositor runs on the same driver.
  "--enable-unsafe-webgpu",
  "--use-webgpu-adapter=swiftshader",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-angle=swiftshader",
  "--disable-gpu-watchdog",
  // Nothing but the page may use the network.
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

function findChromium() {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const candidates = folders.flatMap((folder) => ["chromium", "google-chrome"].map((name) => path.join(folder, name)));
  const found = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!found) throw new Error("there is no chromium on PATH; CHROMIUM can name one");
  return found;
}

/**
 * The server and the browser end with the tests of the file.
 * @param {string} site a folder
 */
export async function openBrowser(site) {
  const server = createServer(async (request, response) => {
    const file = path.join(
      site,
      new URL(request.url ?? "/", "http://127.0.0.1").pathname.replace(/\/$/, "/index.html"),
    );
    const body = await readFile(file).catch(() => undefined);
    response.writeHead(body ? 200 : 404, { "content-type": TYPES[path.extname(file)] ?? "text/plain" }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(undefined)));
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  const browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS });
  after(async () => {
    await browser.close();
    server.close();
  });
  const context = await browser.newContext({
    baseURL: `http://127.0.0.1:${port}`,
    viewport: { width: 1440, height: 860 },
    permissions: ["clipboard-read", "clipboard-write"],
    // The playground then starts paused, which leaves the processor to the tests.
    reducedMotion: "reduce",
  });
  context.setDefaultTimeout(120_000);
  return context;
}
