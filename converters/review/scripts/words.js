// The mode for words and lines: which strokes belong together.
import { canvas } from "./canvas.js";
import { byId, tell } from "./dom.js";
import { cutStrokes, drawFrames, frameOf } from "./frames.js";
import { knife } from "./knife.js";
import { outline } from "./outline.js";
import { grouped, hasTrustedText, isGuess, rejected, spansOf, textOf, withChanges } from "./tree.js";
import { mostDoubtful, neighbour, nextOpen } from "./turns.js";
import { view } from "./view.js";
import { work } from "./work.js";

const current = () => outline.touchedBy(canvas.selected)[0];
const context = () => (outline.role === "word" ? outline.nodes("line") : outline.role === "line" ? outline.nodes("word") : []);

function goTo(node) {
  canvas.select(node ? canvas.piecesIn(spansOf(node)) : []);
  if (node) view.reveal(frameOf(node));
}

// Runs a command that needs selected strokes.
const onSelection = (command) => () => (canvas.selected.size ? command(canvas.selectedSpans()) : tell("Select some strokes first."));

function group(role, spans) {
  work.change({ outline: grouped(outline.tops, role, spans, canvas) });
  canvas.select(canvas.piecesIn(spans));
  tell(`These strokes are one ${role}.`);
}

// With strokes of one node only, it is merged with the next.
function merge(spans) {
  const nodes = outline.nodes(), touched = outline.touchedBy(canvas.selected);
  const next = touched.length === 1 ? nodes[nodes.indexOf(touched[0]) + 1] : null;
  group(outline.role, [...spans, ...touched.flatMap(spansOf), ...(next ? spansOf(next) : [])]);
}

// Strokes that are in no node go to the nearest one.
function moveBy(by, spans) {
  const nodes = outline.nodes(), touched = outline.touchedBy(canvas.selected), box = canvas.boxAround(spans);
  const gap = (node) => {
    const other = frameOf(node);
    return Math.hypot(Math.max(other[0] - box[2], box[0] - other[2], 0), Math.max(other[1] - box[3], box[1] - other[3], 0));
  };
  const target = touched.length ? nodes[nodes.indexOf(touched.at(by < 0 ? 0 : -1)) + by] : nodes.sort((a, b) => gap(a) - gap(b))[0];
  if (target) group(outline.role, [...spans, ...spansOf(target)]);
  else tell(`There is no ${outline.role} on that side.`);
}

function confirm(nodes) {
  if (nodes.length) work.change({ outline: withChanges(outline.tops, new Map(nodes.map((node) => [node, { checked: true }]))) });
}

function accept() {
  const touched = outline.touchedBy(canvas.selected), place = outline.nodes().indexOf(touched.at(-1));
  confirm(touched.filter(({ checked }) => !checked));
  goTo(nextOpen(outline.nodes(), place, isGuess));
}

function reject(spans) {
  const place = outline.nodes().indexOf(current());
  work.change({ outline: rejected(outline.tops, outline.role, spans, canvas) });
  goTo(place < 0 ? null : nextOpen(outline.nodes(), place - 1, isGuess));
}

export const words = {
  name: "words",
  usualRole: "word",
  get keys() {
    return {
      w: onSelection((spans) => group("word", spans)),
      l: onSelection((spans) => group("line", spans)),
      g: onSelection((spans) => group(outline.role, spans)),
      m: onSelection(merge),
      ",": onSelection((spans) => moveBy(-1, spans)),
      ".": onSelection((spans) => moveBy(1, spans)),
      k: () => knife.toggle(),
      Enter: accept,
      a: () => confirm([...outline.nodes(), ...context()].filter(isGuess)),
      x: onSelection(reject),
      j: () => goTo(mostDoubtful(outline.nodes().filter(isGuess), current(), ({ score }) => score ?? 0)),
      ArrowDown: () => goTo(neighbour(outline.nodes(), current(), 1)),
      ArrowUp: () => goTo(neighbour(outline.nodes(), current(), -1)),
      ...(knife.isOut ? knife.keys : {}),
    };
  },
  widen: (pieces) => canvas.piecesIn(outline.touchedBy(pieces).flatMap(spansOf)),
  leave: () => knife.putAway(),

  draw() {
    cutStrokes();
    const nodes = outline.nodes();
    drawFrames(nodes, context(), (node) => (isGuess(node) ? "open" : "done"), (node) => hasTrustedText(node) && textOf(node));
    byId("tally").textContent = `${nodes.filter(isGuess).length} of ${nodes.length} left to confirm`;
  },
};
