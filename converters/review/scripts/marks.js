// The mode for marks: boxes, underlines, circles and the person's own classes. A proposal is not `settled`.
import { canvas, mark } from "./canvas.js";
import { classes } from "./classes.js";
import { byId, countOf, element, tell } from "./dom.js";
import { mostDoubtful, neighbour, nextOpen } from "./turns.js";
import { view } from "./view.js";
import { work } from "./work.js";

// Only these keep their strokes out of words. A class of one's own, such as "heading", may well be writing.
const DECORATIONS = ["box", "underline", "circle"];
const own = (label) => ({ ...label, settled: true, byPerson: true });
const isOpen = (label) => !label.settled;

function current() {
  const chosen = String(canvas.selectedStrokes());
  return work.state.labels.find(({ strokes }) => String(strokes) === chosen);
}

function goTo(label) {
  canvas.select(canvas.piecesOfStrokes(label?.strokes ?? []));
  if (canvas.selected.size) view.reveal(canvas.boxAround(canvas.selectedSpans()));
}

// With no kind, the selected strokes lose their labels.
function label(kind) {
  const strokes = canvas.selectedStrokes(), chosen = new Set(strokes), before = work.state;
  if (!strokes.length) return tell("Select some strokes first.");
  const labels = before.labels.flatMap((each) => {
    const rest = each.strokes.filter((index) => !chosen.has(index));
    if (rest.length === each.strokes.length) return [each];
    return rest.length ? [own({ kind: each.kind, strokes: rest })] : [];
  });
  const judged = current(), place = before.labels.indexOf(judged);
  work.change(kind ? { labels: [...labels, own({ kind, strokes })] } : { labels, cleared: [...before.cleared, ...strokes] });
  goTo(judged && isOpen(judged) ? nextOpen(labels, place - 1, isOpen) : null);
}

function accept() {
  const chosen = new Set(canvas.selectedStrokes()), before = work.state.labels;
  const isChosen = (each) => isOpen(each) && each.strokes.some((index) => chosen.has(index));
  if (before.some(isChosen)) work.change({ labels: before.map((each) => (isChosen(each) ? own(each) : each)) });
  goTo(nextOpen(work.state.labels, before.findLastIndex(isChosen), isOpen));
}

function row(each) {
  const made = element("li", `${each.kind}, ${countOf(each.strokes.length, "stroke")}`, () => goTo(each));
  made.dataset.kind = each.kind;
  made.style.setProperty("--colour", classes.colourOf(each.kind));
  if (isOpen(each)) made.append(element("small", `${each.score.toFixed(2)}: ${each.reason}`));
  return made;
}

classes.onPick = label;

export const marks = {
  name: "marks",
  get keys() {
    return {
      ...Object.fromEntries(classes.list.filter(({ key }) => key).map(({ name, key }) => [key, () => label(name)])),
      Enter: accept,
      a: () => work.change({ labels: work.state.labels.map(own) }),
      x: () => label(null),
      j: () => goTo(mostDoubtful(work.state.labels.filter(isOpen), current(), ({ score }) => score)),
      ArrowDown: () => goTo(neighbour(work.state.labels, current(), 1)),
      ArrowUp: () => goTo(neighbour(work.state.labels, current(), -1)),
    };
  },
  widen: (pieces) => canvas.piecesOfStrokes(work.state.labels.find(({ strokes }) => strokes.includes(pieces[0]?.stroke))?.strokes ?? []),

  draw() {
    canvas.cutAt([]);
    const owners = new Map(work.state.labels.flatMap((each) => each.strokes.map((index) => [index, each])));
    for (const piece of canvas.pieces()) {
      const owner = owners.get(piece.stroke);
      mark(piece, "kind", owner?.kind);
      if (owner) piece.path.style.setProperty("--class-colour", classes.colourOf(owner.kind));
      piece.path.classList.toggle("proposed", Boolean(owner) && isOpen(owner));
    }
    byId("labels").replaceChildren(...work.state.labels.map(row));
    this.showSelection();
  },

  showSelection() {
    const chosen = work.state.labels.indexOf(current());
    [...byId("labels").children].forEach((each, n) => each.setAttribute("aria-current", n === chosen));
  },

  decoratedStrokes() { return work.state.labels.filter(({ kind }) => DECORATIONS.includes(kind)).flatMap(({ strokes }) => strokes); },
  // The person's decisions stay, and these proposals take the place of the others.
  withProposals(proposals) {
    const settled = work.state.labels.filter((each) => each.settled);
    const decided = new Set([...work.state.cleared, ...settled.flatMap(({ strokes }) => strokes)]);
    return [...settled, ...proposals.filter(({ strokes }) => !strokes.some((index) => decided.has(index)))];
  },
  allConfirmed() { return work.state.labels.every((each) => each.byPerson) ? work.state.labels : work.state.labels.map(own); },
};
