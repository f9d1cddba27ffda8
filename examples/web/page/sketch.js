// A sketch is all that the user edits. It comes from the gallery or from a link.

/**
 * @typedef {"triangles" | "lines" | "points" | "triangle patches" | "quad patches"} Mode
 * @typedef {{ sources: Record<string, string>, mode: Mode, vertices: number }} Sketch
 * @typedef {{ title: string, kind: string, name: string, stages: string[], mode: Mode, vertices: number }} Entry
 */

const MODES = ["triangles", "lines", "points", "triangle patches", "quad patches"];
const MOST_VERTICES = 1_000_000;

/**
 * In pipeline order, each with the text that it starts with when it is added.
 * @type {Record<string, { title: string, start: string }>}
 */
export const STAGES = {
  vert: {
    title: "Vertex",
    start: "#version 330\nin vec2 position;\n\nvoid main() {\n    gl_Position = vec4(position, 0.0, 1.0);\n}\n",
  },
  tesc: {
    title: "Control",
    start: `#version 400
layout(vertices = 3) out;

void main() {
    gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
    gl_TessLevelOuter[gl_InvocationID] = gl_TessLevelInner[0] = 8.0;
}
`,
  },
  tese: {
    title: "Evaluation",
    start: `#version 400
layout(triangles) in;

void main() {
    gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) * gl_TessCoord;
}
`,
  },
  geom: {
    title: "Geometry",
    start: `#version 330
layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;

void main() {
    for (int i = 0; i < 3; i++) {
        gl_Position = gl_in[i].gl_Position;
        EmitVertex();
    }
}
`,
  },
  frag: { title: "Fragment", start: "" },
};

/** @param {number} count */
export function vertexCount(count) {
  return Math.min(Math.max(Math.floor(count) || 3, 1), MOST_VERTICES);
}

/** @param {string} path */
async function download(path) {
  const response = await fetch(path);
  if (!response.ok) throw new Error(`${path} could not be loaded (${response.status})`);
  return response.text();
}

/** @returns {Promise<(Entry & { sketch: Sketch })[]>} */
export async function loadGallery() {
  /** @type {Entry[]} */
  const entries = JSON.parse(await download("gallery.json"));
  return Promise.all(
    entries.map(async (entry) => {
      const files = entry.stages.map(async (stage) => [stage, await download(`gallery/${entry.name}.${stage}`)]);
      const sources = Object.fromEntries(await Promise.all(files));
      return { ...entry, sketch: { sources, mode: entry.mode, vertices: entry.vertices } };
    }),
  );
}

/**
 * The whole sketch goes into the link's fragment, so no server ever sees it.
 * @param {Sketch} sketch
 */
export async function toFragment(sketch) {
  const packed = new Blob([JSON.stringify(sketch)]).stream().pipeThrough(new CompressionStream("deflate-raw"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  return `#${btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""))}`;
}

/**
 * @param {string} fragment
 * @returns {Promise<Sketch>}
 */
export async function fromFragment(fragment) {
  const bytes = Uint8Array.from(atob(decodeURIComponent(fragment.slice(1))), (letter) => letter.charCodeAt(0));
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate-raw"));
  const { sources, mode, vertices } = await new Response(unpacked).json();
  const stages = Object.keys(STAGES).filter((stage) => typeof sources[stage] === "string");
  if (!stages.includes("frag") || !MODES.includes(mode)) throw new Error("this is no sketch");
  const known = Object.fromEntries(stages.map((stage) => [stage, sources[stage]]));
  return { sources: known, mode, vertices: vertexCount(vertices) };
}
