// Cuts a stroke at a point, so that its two parts can belong to different words. The stroke itself stays whole.
import { canvas } from "./canvas.js";
import { byId, tell } from "./dom.js";
import { pointer } from "./pointer.js";
import { work } from "./work.js";

const FAST_STEP = 5;
// The piece to cut, and the first of its points that go to the second part.
let piece = null, place = 0;

function show() {
  const point = piece?.points[place];
  byId("blade").setAttribute("d", point ? `M${point} ${point}` : "");
  byId("cut").setAttribute("aria-pressed", knife.isOut);
}

function canBeCut(candidate) {
  const stroke = candidate && canvas.strokes.get(candidate.stroke);
  if (stroke && stroke.points.length !== stroke.length) tell("This stroke has points with no position, so it cannot be cut.", true);
  return stroke?.points.length === stroke?.length && candidate?.points.length > 1;
}

function moveTo(wanted) {
  if (piece) place = Math.min(Math.max(wanted, 1), piece.points.length - 1);
  show();
}

function cut() {
  if (!piece) return;
  const second = [piece.stroke, piece.start + place, piece.stop];
  knife.putAway();
  work.change({ cuts: [...work.state.cuts, second] });
  canvas.select(canvas.piecesIn([second]));
  tell("The part after the cut is selected. Group it, or move it to a neighbour.");
}

function cutNear([point]) {
  const [found] = canvas.nearest(point);
  if (!canBeCut(found)) return;
  const distances = found.points.map(([x, y]) => Math.hypot(x - point[0], y - point[1]));
  piece = found;
  moveTo(distances.reduce((best, distance, n) => (distance < distances[best] ? n : best), 0));
  cut();
}

export const knife = {
  isOut: false,
  keys: {
    ArrowLeft: () => moveTo(place - 1), ArrowRight: () => moveTo(place + 1),
    ArrowUp: () => moveTo(place - FAST_STEP), ArrowDown: () => moveTo(place + FAST_STEP),
    Enter: cut, Escape: () => knife.putAway(),
  },
  toggle() {
    if (this.isOut) return this.putAway();
    const longest = [...canvas.selected].sort((a, b) => b.points.length - a.points.length)[0];
    tell("Click where to cut, or move the dot along the selected stroke with the arrow keys and press Enter.");
    [this.isOut, pointer.onTrail, piece] = [true, cutNear, canBeCut(longest) ? longest : null];
    moveTo(Math.floor((piece?.points.length ?? 0) / 2));
  },
  putAway() {
    if (this.isOut) [this.isOut, pointer.onTrail, piece] = [false, null, null];
    show();
  },
};
