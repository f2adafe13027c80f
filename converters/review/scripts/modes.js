// The three modes, and which one is in use.
import { canvas } from "./canvas.js";
import { byId } from "./dom.js";
import { marks } from "./marks.js";
import { outline } from "./outline.js";
import { pointer } from "./pointer.js";
import { shown } from "./server.js";
import { symbols } from "./symbols.js";
import { text } from "./text.js";
import { words } from "./words.js";

export const modes = {
  all: { marks, words, text },
  active: marks,
  // False while the outline is on its way.
  isReady: true,

  async enter(mode = this.active) {
    this.leave();
    this.active = mode;
    const visit = shown.visit;
    sessionStorage.setItem("mode", mode.name);
    document.body.dataset.mode = mode.name;
    for (const name of Object.keys(this.all)) byId(`mode-${name}`).setAttribute("aria-pressed", name === mode.name);
    Object.assign(pointer, { widen: mode.widen, onChosen: mode.onChosen ?? (() => {}) });
    if (mode !== marks && shown.version) {
      marks.draw();
      byId("tally").textContent = "Finding words…";
      await outline.load(marks.decoratedStrokes());
      if (mode !== this.active || visit !== shown.visit) return;
    }
    if (mode !== marks) outline.offerRoles(mode.name, mode.usualRole);
    this.isReady = true;
    this.draw();
    mode.enter?.();
  },
  leave() {
    this.isReady = false;
    this.active.leave?.();
    symbols.stopDrawing();
    byId("frames").replaceChildren();
  },
  draw() { if (this.isReady) this.active.draw(); },

  chooseLevel(role) {
    outline.chosen[this.active.name] = role;
    return this.enter();
  },
  nextLevel() {
    const { options, selectedIndex } = byId("level");
    if (this.active !== marks) return this.chooseLevel(options[(selectedIndex + 1) % options.length].value);
  },
};

canvas.onSelect = () => {
  if (modes.active !== marks) return;
  marks.showSelection();
  symbols.reset();
};
