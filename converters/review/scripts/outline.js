// The page's lines and words, and the level of them that is being worked on.
import { canvas } from "./canvas.js";
import { byId } from "./dom.js";
import { askAboutPage } from "./server.js";
import { signatureOf } from "./spans.js";
import { hasTrustedText, placesIn, spansOf } from "./tree.js";
import { work } from "./work.js";

const ALWAYS_OFFERED = ["word", "line"];
// The outline as the server gave it, and the decorations that its proposals left out.
let given = null, givenFor = null;

export const outline = {
  // By mode, the role that the person chose.
  chosen: {},
  role: "word",

  get tops() { return work.state.outline ?? given ?? []; },
  get isLoaded() { return Boolean(work.state.outline ?? given); },
  forget() { given = givenFor = null; },

  // Proposals follow the decorations until the person has worked on the outline.
  async load(decorated) {
    const isUsed = [work.state, work.saved, ...work.past, ...work.future].some((state) => state.outline);
    if (given && (isUsed || givenFor === String(decorated))) return;
    const answer = await askAboutPage("outline", { marked: decorated });
    if (answer) [given, givenFor] = [answer.outline, String(decorated)];
  },

  // Those that can be seen, in the order of the tree.
  nodes(role = this.role) {
    return placesIn(this.tops).map(({ node }) => node).filter((node) => node.role === role && canvas.piecesIn(spansOf(node)).length);
  },
  // It stays the same for as long as the node has the same points.
  keyOf: (node) => `${node.role} ${signatureOf(spansOf(node))}`,
  touchedBy(pieces, role = this.role) {
    const chosen = new Set(pieces);
    return this.nodes(role).filter((node) => canvas.piecesIn(spansOf(node)).some((piece) => chosen.has(piece)));
  },

  // A file that labels other things than words, such as the symbols of a formula, starts at their level.
  offerRoles(mode, usual) {
    const nodes = placesIn(this.tops).map(({ node }) => node);
    const roles = [...new Set([...ALWAYS_OFFERED, ...nodes.filter((node) => !node.ours).map(({ role }) => role)])];
    const has = (role) => nodes.some((node) => node.role === role);
    const ownLeaf = nodes.find((node) => !node.ours && !node.children.length && hasTrustedText(node));
    const isWriting = nodes.some((node) => ALWAYS_OFFERED.includes(node.role) && !node.ours);
    const fitting = ownLeaf && !isWriting ? ownLeaf.role : [usual, ...ALWAYS_OFFERED].find(has) ?? usual;
    this.role = roles.includes(this.chosen[mode]) ? this.chosen[mode] : fitting;
    byId("level").replaceChildren(...roles.map((role) => new Option(role, role, false, role === this.role)));
  },
};
