// Edits of an outline: a list of top nodes, as inkformats/labelling/records.py describes them. Each gives a new outline.
import { middleOf } from "./geometry.js";
import { divider, merged, signatureOf, sizeOf } from "./spans.js";

const WRITING = ["word", "line"];

export const spansOf = (node) => [...node.spans, ...node.children.flatMap(spansOf)];
export const textOf = (node) => node.typed ?? node.text ?? "";
export const hasTrustedText = (node) => (node.typed === undefined ? ["person", "file"].includes(node.textBy) : node.typed !== "");
export const isGuess = (node) => node.groupedBy === "guess" && !node.checked && !node.typed;

// Each node with its parent and its top node. A top node's parent stands for the page.
export function placesIn(tops) {
  const places = [];
  const visit = (node, parent, top) => {
    places.push({ node, parent, top });
    for (const child of node.children) visit(child, node, top);
  };
  const page = { children: tops, role: "page", ours: false };
  for (const top of tops) if (!top.hidden) visit(top, page, top);
  return places;
}

// `changes` gives new fields for some nodes. Unchanged parts of the tree are shared.
export function withChanges(nodes, changes) {
  const changed = nodes.map((node) => {
    const children = withChanges(node.children, changes);
    return changes.has(node) || children !== node.children ? { ...node, ...changes.get(node), children } : node;
  });
  return changed.some((node, n) => node !== nodes[n]) ? changed : nodes;
}

function newNode(level, role, ours, fields = {}) {
  return { level, role, ours, spans: [], children: [], groupedBy: "guess", alternates: [], ...fields };
}

// One edit, made on a copy. `ink` tells which spans can be seen, and where they lie.
class Edit {
  constructor(tops, spans, ink) {
    Object.assign(this, { tops: structuredClone(tops), ink, divide: divider(spans) });
    this.places = placesIn(this.tops);
    this.before = new Map(this.places.map(({ node }) => [node, spansOf(node)]));
  }

  overlap(spans) { return sizeOf(this.divide(spans).inside); }

  // Pen-up strokes do not count, since nobody can select them.
  isWhollyIn(node) { return this.overlap(spansOf(node)) > 0 && !this.ink.piecesIn(this.divide(spansOf(node)).outside).length; }

  // Takes the chosen points out of a node, as spans and children. A child that lies partly in them is split.
  takeFrom(node) {
    if (this.isWhollyIn(node)) return { spans: node.spans.splice(0), children: node.children.splice(0) };
    const { inside, outside } = this.divide(node.spans), whole = node.children.filter((child) => this.isWhollyIn(child));
    const children = node.children.filter((child) => this.overlap(spansOf(child))).map((child) =>
      (whole.includes(child) ? child : newNode(child.level, child.role, child.ours, { ...this.takeFrom(child), checked: true })));
    Object.assign(node, { spans: outside, children: node.children.filter((child) => !whole.includes(child)) });
    return { spans: inside, children };
  }

  // Nodes of these roles give up the chosen points, unless they hold `keeper`.
  release(roles, keeper = null) {
    const holds = (node) => node === keeper || node.children.some(holds);
    const inner = new Set(keeper ? placesIn([keeper]).map(({ node }) => node) : []);
    for (const { node } of this.places) {
      if (!roles.includes(node.role) || inner.has(node) || !this.overlap(spansOf(node))) continue;
      if (node.role === "line" && keeper) node.spans = holds(node) ? node.spans : this.divide(node.spans).outside;
      else if (!holds(node)) this.takeFrom(node);
    }
  }

  // Siblings keep their order, and the node goes where it lies along them.
  insert(node, siblings) {
    const isSeen = (each) => this.ink.piecesIn(spansOf(each)).length > 0, seen = isSeen(node) ? siblings.filter(isSeen) : [];
    const middle = (each) => middleOf(this.ink.boxAround(spansOf(each)));
    const liesAfter = (other) => {
      const [first, last, own, theirs] = [seen[0], seen.at(-1), node, other].map(middle);
      return (theirs[0] - own[0]) * (last[0] - first[0]) + (theirs[1] - own[1]) * (last[1] - first[1]) > 0;
    };
    const beganAfter = (other) => {
      const [own, theirs] = [node, other].map((each) => merged(spansOf(each))[0]);
      return (theirs[0] - own[0] || theirs[1] - own[1]) > 0;
    };
    // One sibling shows no direction, so then the order of writing decides.
    const next = seen.find(seen.length > 1 ? liesAfter : beganAfter);
    siblings.splice(next ? siblings.indexOf(next) : siblings.length, 0, node);
  }

  // Nodes that lost all their ink go. One whose ink changed loses its guessed text, and any other text needs a check.
  finished() {
    const tidy = (nodes) => nodes.filter((node) => {
      node.children = tidy(node.children);
      const before = this.before.get(node), now = spansOf(node);
      if (!before || signatureOf(before) === signatureOf(now)) return true;
      Object.assign(node, { alternates: [], score: null }, hasTrustedText(node) ? { stale: true } : { text: null, textBy: null });
      return this.ink.piecesIn(now).length > 0 || node.children.length > 0;
    });
    return tidy(this.tops);
  }
}

// Makes these points one node of the role, and takes them from all others of it. A node that lies wholly in them lives on.
export function grouped(tops, role, spans, ink) {
  const edit = new Edit(tops, spans, ink), share = ({ node }) => edit.overlap(spansOf(node));
  const largest = (places) => places.filter(share).sort((a, b) => share(b) - share(a));
  const alike = edit.places.filter(({ node }) => node.role === role), rivals = largest(alike);
  const survivor = rivals.find(({ node }) => edit.isWhollyIn(node));
  const holder = role === "word" ? largest(edit.places.filter(({ node }) => node.role === "line"))[0]?.node : null;
  const parent = (survivor ?? rivals[0])?.parent ?? holder ?? (WRITING.includes(role) ? null : alike[0]?.parent);
  const ours = parent ? (rivals[0]?.node ?? parent).ours : WRITING.includes(role);
  const target = survivor?.node ?? newNode((rivals[0] ?? alike.find(({ node }) => node.ours === ours))?.node.level ?? role, role, ours);

  const loneWords = edit.places.filter((each) => role === "line" && each.node.role === "word" && each.parent.role !== "line");
  const parts = rivals.filter((each) => each !== survivor).map(({ node }) => edit.takeFrom(node));
  for (const { node, parent: home } of loneWords.filter(({ node }) => edit.isWhollyIn(node))) {
    if (home.children.includes(node)) parts.push({ spans: [], children: home.children.splice(home.children.indexOf(node), 1) });
  }
  for (const child of parts.flatMap(({ children }) => children)) edit.insert(child, target.children);
  const inChildren = divider(target.children.flatMap(spansOf));
  const gained = divider(target.spans)([...parts.flatMap((part) => part.spans), ...inChildren(spans).outside]).outside;
  if (gained.length) target.spans = merged([...target.spans, ...gained]);
  target.checked = true;

  if (!survivor && parent) edit.insert(target, parent.children);
  else if (!survivor) edit.tops.push(inParagraph(target));
  edit.release(WRITING.includes(role) ? ["line", "drawing"] : ["drawing"], target);
  return edit.finished();
}

// The layout's words stand in lines, and its lines in paragraphs.
function inParagraph(node) {
  const around = { word: "line", line: "paragraph" }[node.role];
  return around ? inParagraph(newNode(around, around, true, { children: [node] })) : node;
}

// Says that these points are no writing.
export function rejected(tops, role, spans, ink) {
  const edit = new Edit(tops, spans, ink);
  edit.release([...WRITING, role, "drawing"]);
  return [...edit.finished(), newNode("drawing", "drawing", true, { spans: merged(spans), checked: true })];
}
