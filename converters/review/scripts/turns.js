// Which item of a list comes next. Each mode says what its items are.
import { tell } from "./dom.js";

export function neighbour(items, current, by) {
  const place = items.indexOf(current);
  return items.at(place < 0 ? Math.min(by, 0) : (place + by) % items.length);
}

// The least sure of the open items, or the next one up if that is the current one.
export function mostDoubtful(open, current, scoreOf) {
  if (!open.length) tell("Nothing on this page is left to confirm.");
  return neighbour([...open].sort((a, b) => scoreOf(a) - scoreOf(b)), current, 1);
}

// The first open item after the current one, going round to the start.
export function nextOpen(items, place, isOpen) {
  return [...items.slice(place + 1), ...items.slice(0, place + 1)].find(isOpen);
}
