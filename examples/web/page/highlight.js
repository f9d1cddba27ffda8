// Splits GLSL or WGSL into coloured pieces.

/** @typedef {{ text: string, kind: string }} Piece */

const KEYWORDS = `attribute break case centroid const continue continuing default discard do else false flat fn for highp
  if in inout invariant layout let loop lowp mediump noperspective out patch precision return smooth struct switch true
  uniform var varying while`;

const KINDS = {
  comment: /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/,
  directive: /#[ \t]*\w+|@\w+|\bgl_\w+/,
  keyword: new RegExp(`\\b(?:${KEYWORDS.split(/\s+/).join("|")})\\b`),
  type: /\b(?:void|bool|u?int|float|double|[biud]?vec[234]|d?mat[234](?:x[234])?|[iu]?sampler[123C]\w+|[fiu]32|array)\b/,
  number: /(?:\b\d|\.\d)(?:[eE][+-]|[\w.])*/,
  call: /\w+(?=\()/,
  plain: /\w+|[ \t]+|[\s\S]/,
};
const PIECE = new RegExp(
  Object.values(KINDS)
    .map(({ source }) => `(${source})`)
    .join("|"),
  "g",
);

/**
 * @param {string} text
 * @returns {Piece[][]} the pieces of each line
 */
export function highlight(text) {
  /** @type {Piece[][]} */
  const lines = [[]];
  const kinds = Object.keys(KINDS);
  for (const [whole, ...groups] of text.matchAll(PIECE)) {
    const kind = kinds[groups.findIndex((group) => group !== undefined)];
    whole.split("\n").forEach((part, index) => {
      if (index > 0) lines.push([]);
      if (part) lines[lines.length - 1].push({ text: part, kind });
    });
  }
  return lines;
}
