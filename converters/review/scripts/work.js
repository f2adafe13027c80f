// All that the person has done to the page on show, with undo and redo.
//
// A state is never changed, only replaced, so two parts are equal if they are the same object. Its parts:
//   labels, cleared  the marks, and the strokes on which a proposal was turned down
//   outline          the edited tree of lines and words, or null while it is as the server gave it
//   cuts             spans whose ends the person has cut, though no node may end there yet
//   typing           text that was typed but not confirmed, by the node that it is for
//   classes          those typed on the page, which hold for all pages
const SAVED_PARTS = ["labels", "cleared", "outline"];
const MOST_UNDOS = 500;

const BLANK = { labels: [], cleared: [], outline: null, cuts: [], typing: {}, classes: [] };

export const work = {
  state: BLANK, saved: BLANK, past: [], future: [], listeners: [],
  // Changes with the same name, such as the moves of one slider, are undone together.
  lastRun: null,

  load({ labels, cleared }) {
    this.state = this.saved = { ...BLANK, labels, cleared, classes: this.state.classes };
    Object.assign(this, { past: [], future: [], lastRun: null });
  },
  isUnsaved(part) { return this.state[part] !== this.saved[part]; },
  get isDirty() { return SAVED_PARTS.some((part) => this.isUnsaved(part)) || Object.keys(this.state.typing).length > 0; },

  change(parts, run = null) {
    if (!run || run !== this.lastRun) this.past = [...this.past.slice(-MOST_UNDOS), this.state];
    Object.assign(this, { future: [], lastRun: run });
    this.replace(parts);
  },
  // A change that is no step of the person's.
  replace(parts) {
    this.state = { ...this.state, ...parts };
    for (const listener of this.listeners) listener();
  },
  undo() { this.step(this.past, this.future); },
  redo() { this.step(this.future, this.past); },
  step(from, to) {
    if (!from.length) return;
    to.push(this.state);
    this.lastRun = null;
    this.replace(from.pop());
  },
};
