// A text area over coloured lines, with messages marked where they belong.

import { element, find } from "./dom.js";
import { highlight } from "./highlight.js";

/** @typedef {{ severity: string, text: string, stage?: string, line: number, column: number, length: number }} Message */

export class Editor {
  #scroller = find("#editor", HTMLElement);
  #lines = find("#editor pre", HTMLElement);
  #input = find("#editor textarea", HTMLTextAreaElement);
  /** @type {Message[]} */
  #messages = [];

  /** @param {(text: string) => void} onEdit */
  constructor(onEdit) {
    this.#input.addEventListener("input", () => {
      this.mark([]);
      onEdit(this.#input.value);
    });
    this.#input.addEventListener("keydown", (event) => this.#indent(event));
  }

  /**
   * @param {string} text
   * @param {boolean} readOnly
   */
  show(text, readOnly) {
    Object.assign(this.#input, { value: text, readOnly });
    this.mark([]);
    this.#scroller.scrollTo(0, 0);
  }

  /** @param {Message[]} messages */
  mark(messages) {
    this.#messages = messages;
    const lines = document.createDocumentFragment();
    for (const [index, pieces] of highlight(this.#input.value).entries()) lines.append(this.#line(pieces, index + 1));
    this.#lines.replaceChildren(lines);
    // The text area scrolls to its caret before it has grown with the lines under it.
    this.#scroller.scrollBy(this.#input.scrollLeft, this.#input.scrollTop);
    this.#input.scrollTo(0, 0);
  }

  /** @param {Message} message */
  goTo({ line, column }) {
    const before = this.#input.value.split("\n", line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    this.#input.setSelectionRange(before + column - 1, before + column - 1);
    this.#input.focus({ preventScroll: true });
    this.#lines.children[line - 1]?.scrollIntoView({ block: "center", inline: "start" });
  }

  /**
   * @param {import("./highlight.js").Piece[]} pieces
   * @param {number} number
   */
  #line(pieces, number) {
    const line = element("div", { className: "line" });
    const here = this.#messages.filter((message) => message.line === number);
    const message = here.find(({ severity }) => severity === "error") ?? here[0];
    if (message) {
      line.classList.add(message.severity);
      line.dataset.message = message.text;
    }
    let column = 1;
    for (const { text, kind } of pieces) {
      const isCulprit = message && column + text.length > message.column && column < message.column + message.length;
      const className = isCulprit ? `${kind} culprit` : kind;
      line.append(className === "plain" ? text : element("span", { className }, text));
      column += text.length;
    }
    return line;
  }

  /**
   * Tab indents, and Enter keeps the indentation. Escape leaves the editor, so that Tab can move on.
   * @param {KeyboardEvent} event
   */
  #indent(event) {
    const { value, selectionStart, readOnly } = this.#input;
    if (event.key === "Escape") this.#input.blur();
    if (readOnly || event.shiftKey || event.isComposing || !["Tab", "Enter"].includes(event.key)) return;
    const line = value.slice(0, selectionStart).split("\n").at(-1) ?? "";
    const deeper = event.key === "Tab" || line.endsWith("{") ? "    " : "";
    event.preventDefault();
    // No newer call edits a text area and keeps its undo history.
    document.execCommand("insertText", false, event.key === "Tab" ? deeper : `\n${line.match(/^\s*/)}${deeper}`);
  }
}
