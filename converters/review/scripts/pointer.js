// Mouse, pen and touch on the canvas. One pointer selects, and two fingers pan and zoom.
import { canvas } from "./canvas.js";
import { byId } from "./dom.js";
import { pathData } from "./geometry.js";
import { view } from "./view.js";

const CLICK_SLIP_PX = { mouse: 4, pen: 8, touch: 12 }, DOUBLE_CLICK_MS = 400, WHEEL_PX_PER_E_FOLD = 500;

export const pointer = {
  // For a hand that has no Shift key.
  adds: false,
  // While this is set, it gets each drag or click, in ink coordinates, and nothing is selected.
  onTrail: null,
  // Gives the pieces that a click on these selects.
  widen: (pieces) => pieces,
  onChosen() {},
};

const fingers = new Map();
let trail = null, owner = null, grip = null, penSeen = false, lastClick = {};

function placeOf(event) {
  const { left, top } = byId("canvas").getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

function dropTrail() {
  trail = null;
  byId("lasso").removeAttribute("d");
}

function press(event) {
  if (event.target.closest("#editor")) return;
  document.activeElement.blur();
  byId("canvas").setPointerCapture(event.pointerId);
  penSeen ||= event.pointerType === "pen";
  if (event.pointerType === "touch") {
    // A palm may rest on the screen while the pen draws.
    if (trail && penSeen) return;
    fingers.set(event.pointerId, placeOf(event));
    if (penSeen || fingers.size > 1) return dropTrail();
  } else fingers.clear();
  owner = event.pointerId;
  if (event.button || event.altKey) grip = placeOf(event);
  else trail = [placeOf(event)];
}

function pinch(id, to) {
  const from = fingers.get(id), other = [...fingers].find(([each]) => each !== id)?.[1];
  const apart = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1, share = other ? 0.5 : 1;
  view.panBy((to[0] - from[0]) * share, (to[1] - from[1]) * share);
  if (other) view.magnify(apart(to) / apart(from), (to[0] + other[0]) / 2, (to[1] + other[1]) / 2);
}

function drag(event) {
  const place = placeOf(event), id = event.pointerId;
  if (fingers.has(id)) {
    if (!trail) pinch(id, place);
    fingers.set(id, place);
  }
  if (id !== owner) return;
  if (grip) {
    view.panBy(place[0] - grip[0], place[1] - grip[1]);
    grip = place;
  } else if (trail) {
    trail.push(place);
    byId("lasso").setAttribute("d", pathData(trail));
  }
}

function release(event) {
  fingers.delete(event.pointerId);
  if (event.pointerId !== owner) return;
  const places = event.type === "pointerup" && trail;
  owner = grip = null;
  dropTrail();
  if (!places) return;
  const points = places.map((place) => view.inkPoint(place)), slip = CLICK_SLIP_PX[event.pointerType] ?? CLICK_SLIP_PX.mouse;
  if (pointer.onTrail) return pointer.onTrail(points);
  const isClick = places.every(([x, y]) => Math.hypot(x - places[0][0], y - places[0][1]) < slip);
  choose(isClick ? canvas.nearest(points[0]) : canvas.within(points), isClick, event);
}

function choose(found, isClick, { shiftKey, timeStamp }) {
  const isDouble = isClick && lastClick.piece === found[0] && timeStamp - lastClick.timeStamp < DOUBLE_CLICK_MS;
  lastClick = isDouble ? {} : { piece: found[0], timeStamp };
  const before = shiftKey || pointer.adds ? [...canvas.selected] : [];
  const togglesOff = isClick && !isDouble && before.includes(found[0]);
  canvas.select(togglesOff ? before.filter((piece) => piece !== found[0]) : [...before, ...(isDouble ? pointer.widen(found) : found)]);
  pointer.onChosen();
}

export function followPointer() {
  const area = byId("canvas");
  Object.assign(area, { onpointerdown: press, onpointermove: drag, onpointerup: release, onpointercancel: release });
  area.oncontextmenu = area.onmousedown = (event) => event.target.closest("#editor") || event.preventDefault();
  area.addEventListener("wheel", (event) => {
    event.preventDefault();
    view.magnify(Math.exp(-event.deltaY / WHEEL_PX_PER_E_FOLD), ...placeOf(event));
  }, { passive: false });
}
