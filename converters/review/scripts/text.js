// The mode for text: a box to type in, just below the ink of a line or word.
import { canvas } from "./canvas.js";
import { byId, element, tell } from "./dom.js";
import { drafts } from "./drafts.js";
import { cutStrokes, drawFrames, frameOf } from "./frames.js";
import { outline } from "./outline.js";
import { hasTrustedText, isGuess, spansOf, textOf, withChanges } from "./tree.js";
import { mostDoubtful, neighbour, nextOpen } from "./turns.js";
import { view } from "./view.js";
import { work } from "./work.js";

// The box to type in needs this much room, and this width.
const EDITOR_ROOM_PX = 190, EDITOR_LEAST_WIDTH_PX = 320;
// A full stop or comma at the end of a word may be a word of its own.
const WORDS_AND_STOPS = /\S*[^\s.,]|[.,]+/g;
const input = byId("text");
// The node being typed is known by its key, since every change makes new objects.
let editing = null, editorBox = null, isActive = false;

const current = () => outline.nodes().find((node) => outline.keyOf(node) === editing);
const isOpen = (node) => !hasTrustedText(node) || Boolean(node.stale);
const bestText = (node) => (hasTrustedText(node) ? textOf(node) : drafts.of(node)[0]?.text ?? "");
const shownText = (node) => work.state.typing[outline.keyOf(node)] ?? bestText(node);

function without(typing, key) {
  return Object.fromEntries(Object.entries(typing).filter(([each]) => each !== key));
}

function goTo(node) {
  editing = node ? outline.keyOf(node) : null;
  canvas.select(node ? canvas.piecesIn(spansOf(node)) : []);
  if (node) view.reveal(frameOf(node), EDITOR_ROOM_PX);
  showEditor();
  if (node) input.focus({ preventScroll: true });
}

function showEditor() {
  const node = isActive ? current() : null;
  editorBox = node && frameOf(node);
  byId("editor").hidden = !node;
  if (!node) return input.blur();
  // To set an equal value would break off the composing of a character.
  if (input.value !== shownText(node)) input.value = shownText(node);
  byId("alternates").replaceChildren(...drafts.of(node).map(({ text, score }) => {
    const row = element("li", "", () => (type(text), input.focus()));
    row.append(element("bdi", text), element("small", score === null ? "" : score.toFixed(2)));
    row.setAttribute("aria-selected", text === input.value);
    return row;
  }));
  placeEditor();
}

function placeEditor() {
  if (!editorBox) return;
  const [left, , right, bottom] = view.onScreen(editorBox), room = byId("canvas").clientWidth;
  const width = Math.min(Math.max(right - left, EDITOR_LEAST_WIDTH_PX), room);
  Object.assign(byId("editor").style, { left: `${Math.max(0, Math.min(left, room - width))}px`, top: `${bottom}px`, width: `${width}px` });
}

function type(value) {
  const typing = without(work.state.typing, editing);
  work.change({ typing: value === bestText(current()) ? typing : { ...typing, [editing]: value } }, `typing ${editing}`);
}

function showAlternate(by) {
  const texts = drafts.of(current()).map(({ text }) => text);
  if (texts.length) type(neighbour(texts, input.value, by));
}

// The words of a line get its text too, but only if their strokes are settled and their number fits.
function textsOfWords(line, value) {
  const words = line.role === "line" ? line.children.filter(({ role }) => role === "word") : [];
  const parts = [value.split(/\s+/), value.match(WORDS_AND_STOPS) ?? []].find(({ length }) => length === words.length);
  if (!value || !parts || words.some(isGuess)) return [];
  return words.map((word, n) => [word, { typed: parts[n], stale: false }]).filter(([word, { typed }]) => isOpen(word) || textOf(word) !== typed);
}

function confirm(node, value) {
  const changes = new Map([[node, { typed: value, stale: false }], ...textsOfWords(node, value)]);
  work.change({ outline: withChanges(outline.tops, changes), typing: without(work.state.typing, outline.keyOf(node)) });
}

function confirmAndMoveOn(value = input.value.trim()) {
  const node = current(), place = outline.nodes().indexOf(node);
  if (node && (value || hasTrustedText(node))) confirm(node, value);
  else if (node) type(bestText(node));
  const nodes = outline.nodes(), next = nextOpen(nodes, place, (each) => isOpen(each) && each !== nodes[place]);
  goTo(next ?? nodes[place + 1]);
  if (!next) tell("No other text on this page is left to confirm.");
}

function jump() {
  const scoreOf = (node) => (node.stale ? -1 : drafts.of(node)[0]?.score ?? 0);
  goTo(mostDoubtful(outline.nodes().filter(isOpen), current(), scoreOf));
}

input.oninput = () => type(input.value);
input.onkeydown = (event) => {
  // While a character is being composed, these keys belong to the input method. Safari tells that only by keyCode.
  if (event.isComposing || event.keyCode === 229) return;
  const command = {
    Enter: () => confirmAndMoveOn(),
    Tab: () => goTo(neighbour(outline.nodes(), current(), event.shiftKey ? -1 : 1)),
    ArrowDown: () => (event.ctrlKey || event.metaKey ? jump() : showAlternate(1)),
    ArrowUp: () => showAlternate(-1),
    Escape: () => input.blur(),
  }[event.key];
  if (!command) return;
  event.preventDefault();
  event.stopPropagation();
  command();
};
view.onMove = placeEditor;

export const text = {
  name: "text",
  usualRole: "line",
  keys: {
    Enter: () => confirmAndMoveOn(),
    x: () => current() && confirmAndMoveOn(""),
    j: jump,
    ArrowDown: () => goTo(neighbour(outline.nodes(), current(), 1)),
    ArrowUp: () => goTo(neighbour(outline.nodes(), current(), -1)),
  },
  widen: (pieces) => pieces,
  onChosen: () => goTo(outline.touchedBy(canvas.selected)[0]),
  enter() {
    isActive = true;
    goTo(outline.touchedBy(canvas.selected)[0] ?? outline.nodes().find(isOpen) ?? outline.nodes()[0]);
    this.draw();
  },
  leave() {
    [isActive, editing] = [false, null];
    showEditor();
  },
  // What is in the box has been seen and typed, so a save confirms it.
  beforeSave() { if (current() && work.state.typing[editing]?.trim()) confirm(current(), input.value.trim()); },

  draw() {
    // While the person only types, the frames stay as they are.
    if (work.lastRun !== `typing ${editing}`) this.drawCaptions();
    showEditor();
    return drafts.read(() => isActive, () => isActive && (this.drawCaptions(), showEditor()));
  },
  drawCaptions() {
    cutStrokes();
    const nodes = outline.nodes();
    drawFrames(nodes, outline.role === "line" ? outline.nodes("word").filter((word) => !isGuess(word)) : [], (node) => (isOpen(node) ? "open" : "done"), bestText);
    byId("tally").textContent = `${nodes.filter(isOpen).length} of ${nodes.length} left to confirm`;
  },
};
