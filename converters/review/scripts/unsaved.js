// Keeps unsaved work twice: in the browser at once, which outlasts the server, and beside the file, which outlasts the browser.
import { byId, tell } from "./dom.js";
import { marks } from "./marks.js";
import { outline } from "./outline.js";
import { ask, shown } from "./server.js";
import { work } from "./work.js";

const PAUSE_MS = 300;
// What the server last said of the page. `held` is work that no longer fits it, and waits for the person's decision.
let page = null, held = null, isKept = false, waiting = null, sending = Promise.resolve();

function inBrowser(act) {
  try {
    return act(localStorage, `inkformats ${page.workName}`);
  } catch {
    // The storage is full or switched off. The server's copy remains.
    return null;
  }
}

function keep(kept) {
  isKept = Boolean(kept);
  inBrowser((storage, name) => (kept ? storage.setItem(name, JSON.stringify(kept)) : storage.removeItem(name)));
  clearTimeout(waiting?.timer);
  waiting = { request: { file: shown.file, page: shown.page, work: kept }, timer: setTimeout(unsaved.flush, PAUSE_MS) };
}

async function restore({ parts }) {
  const visit = shown.visit;
  // Undo must have the file's own outline to go back to.
  if (parts.outline) await outline.load(marks.decoratedStrokes());
  if (visit !== shown.visit) return;
  held = null;
  work.change(parts);
}

export const unsaved = {
  // Gives a message if there was any.
  async open(data) {
    page = data;
    const copies = [data.unsaved, inBrowser((storage, name) => JSON.parse(storage.getItem(name)))].filter((each) => each?.parts);
    held = copies.sort((a, b) => b.time - a.time)[0] ?? null;
    isKept = Boolean(held);
    if (!held) return null;
    if (held.inkDigest !== data.inkDigest) return "This page has unsaved work, but its strokes have changed since, so that work cannot be restored.";
    if (held.labelsDigest !== data.labelsDigest) return "This page has unsaved work, but its labels were changed since. Restoring it replaces them.";
    await restore(held);
    return "Your unsaved work on this page is restored.";
  },
  // After a save, the page's digests are new.
  update(answer) { Object.assign(page, answer); },

  remember() {
    byId("restore").hidden = !held || held.inkDigest !== page.inkDigest;
    byId("discard").hidden = !held && !work.isDirty;
    if (!page?.workName) return;
    if (work.isDirty) {
      const { labels, cleared, cuts, typing } = work.state;
      const marks = work.isUnsaved("labels") || work.isUnsaved("cleared") ? { labels, cleared } : {};
      const parts = { ...marks, cuts, typing, ...(work.isUnsaved("outline") ? { outline: outline.tops } : {}) };
      held = null;
      keep({ time: Date.now(), inkDigest: page.inkDigest, labelsDigest: page.labelsDigest, parts });
    } else if (isKept && !held) keep(null);
  },
  flush() {
    const request = waiting?.request;
    clearTimeout(waiting?.timer);
    waiting = null;
    if (request) sending = sending.then(() => ask("unsaved", request)).catch((error) => tell(error.message, true));
    return sending;
  },
  restoreHeld() { return restore(held); },
  discard() {
    const { labels, cleared, outline: tops } = work.saved;
    held = null;
    work.change({ labels, cleared, outline: tops, cuts: [], typing: {} });
    tell("The unsaved work is discarded.");
  },
};
