// Suggestions for the selected strokes, or for a symbol drawn over the page. Drawn strokes are never saved to the page.
import { canvas } from "./canvas.js";
import { byId, element, tell } from "./dom.js";
import { pathData } from "./geometry.js";
import { pointer } from "./pointer.js";
import { ask } from "./server.js";

// A larger selection is no symbol, and would only keep the server busy.
const MOST_STROKES = 40;

export const symbols = {
  drawn: [], asked: 0, isDrawing: false,

  get subject() { return { drawn: this.drawn, strokes: canvas.selectedStrokes() }; },
  toggleDrawing() {
    this.isDrawing = !this.isDrawing;
    pointer.onTrail = this.isDrawing ? (points) => (this.drawn.push(points), this.suggest()) : null;
    byId("draw").setAttribute("aria-pressed", this.isDrawing);
    canvas.select([]);
  },
  stopDrawing() { if (this.isDrawing) this.toggleDrawing(); },
  reset() {
    this.drawn = [];
    return this.suggest();
  },
  paint() { byId("drawn").setAttribute("d", this.drawn.map(pathData).join("")); },
  async suggest() {
    const asked = ++this.asked, sent = [...this.drawn], count = sent.length || canvas.selected.size;
    this.paint();
    if (!count || count > MOST_STROKES) return byId("suggestions").replaceChildren();
    const { erased, alternates } = await ask("suggest", this.subject);
    this.drawn = this.drawn.filter((stroke) => !erased.includes(sent.indexOf(stroke)));
    this.paint();
    if (asked !== this.asked) return erased.length && this.suggest();
    const choices = alternates.map(({ text, score }) =>
      element("button", `${text} (${score.toFixed(2)})`, () => (byId("name").value = text)));
    const nothing = this.drawn.length || canvas.selected.size ? "It resembles no template." : "";
    byId("suggestions").replaceChildren(...(choices.length ? choices : [nothing]));
  },
  async keep() {
    const { saved } = await ask("keep", { ...this.subject, name: byId("name").value });
    tell(`Kept as a template in ${saved}.`);
    return this.suggest();
  },
};
