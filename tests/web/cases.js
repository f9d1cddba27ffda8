// The programs and shader tests that the browser is given.

import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { repository } from "./support.js";

/** @typedef {{ name: string, files: string[], texts: string[], mode: string, vertices: number }} Scene */

/** @param {string} file */
const read = (file) => readFileSync(path.resolve(repository, file), "utf8");

/** @returns {Scene[]} */
export function gallery() {
  /** @type {{ name: string, kind: string, stages: string[], mode: string, vertices: number }[]} */
  const entries = JSON.parse(read("examples/web/page/gallery.json"));
  const [before, after] = ["before", "after"].map((part) => read(`shaders/stages/shadertoy_${part}.glsl`));
  return entries.map(({ name, kind, stages, mode, vertices }) => {
    const files = stages.map((stage) => path.join(repository, `shaders/gallery/${name}.${stage}`));
    const texts = files.map((file) => (kind === "Shadertoy" ? before + read(file) + after : read(file)));
    if (stages.length > 1) return { name, files, texts, mode, vertices };
    const version = texts[0].match(/^#version.*/)?.[0] ?? "#version 100";
    const input = version.includes("300") ? "in" : "attribute";
    const vertex = `${version}\n${input} vec4 position; void main() { gl_Position = position; }`;
    return { name, files: [...files, "screen.vert"], texts: [...texts, vertex], mode, vertices: 6 };
  });
}

/**
 * @param {string} folder with one program in each subfolder
 * @returns {Scene[]}
 */
export function programsIn(folder) {
  return readdirSync(folder).map((name) => {
    const files = ["main.vert", "main.frag"].map((file) => path.resolve(folder, name, file));
    return { name, files, texts: files.map(read), mode: name.endsWith("points") ? "points" : "triangles", vertices: 6 };
  });
}

/**
 * The shader tests under a folder, named by their paths in it.
 * @param {string} folder
 * @param {(name: string) => number} oneIn the size of a fixed sample
 */
export function shaderTestsIn(folder, oneIn) {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".shader_test"))
    .filter((name) => createHash("sha1").update(name).digest().readUInt32LE() % oneIn(name) === 0)
    .sort()
    .map((name) => ({ name, text: read(path.resolve(folder, name)) }));
}

/**
 * The names in a list of `NAME: REASON` lines.
 * @param {string} file
 */
export function listedIn(file) {
  return Array.from(read(file).matchAll(/^([^#\s][^:]*): /gm), ([, name]) => name);
}
