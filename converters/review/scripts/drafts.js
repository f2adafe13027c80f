// Asks the recogniser what the nodes read as. Drafts are no work of the person's, so they stay out of undo.
import { outline } from "./outline.js";
import { askAboutPage } from "./server.js";
import { hasTrustedText, placesIn } from "./tree.js";

// Few at a time, so that the first drafts come soon and a save never waits long.
const NODES_PER_REQUEST = 4;
const known = new Map();
let isReading = false;

const lacksDraft = (node) => !node.alternates.length && !known.has(outline.keyOf(node)) && (!hasTrustedText(node) || node.stale);

// A word is read with its line, which tells the size and direction of the writing.
function unread() {
  const wanted = new Set(outline.nodes().filter(lacksDraft));
  const places = placesIn(outline.tops).filter(({ node }) => wanted.has(node));
  return [...new Set(places.map(({ node, parent }) => (node.role === "word" && parent.role === "line" ? parent : node)))];
}

export const drafts = {
  canRead: false,

  of: (node) => (node.alternates.length ? node.alternates : known.get(outline.keyOf(node)) ?? []),
  forget: () => known.clear(),

  // `goesOn` says whether more are still wanted, and `onDrafts` is called as they arrive.
  async read(goesOn, onDrafts) {
    if (isReading || !this.canRead) return;
    isReading = true;
    try {
      for (let nodes; goesOn() && (nodes = unread().slice(0, NODES_PER_REQUEST)).length;) {
        const answer = await askAboutPage("read", { nodes });
        if (!answer) continue;
        placesIn(nodes).forEach(({ node }, n) => known.set(outline.keyOf(node), answer.alternates[n]));
        onDrafts();
      }
    } catch (error) {
      this.canRead = false;
      throw error;
    } finally {
      isReading = false;
    }
  },

  // For saving: what was proposed stays beside the person's text, as a record.
  attachedTo(nodes) {
    return nodes.map((node) => ({ ...node, draft: known.get(outline.keyOf(node)), children: this.attachedTo(node.children) }));
  },
};
