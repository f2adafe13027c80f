// Suggestions for the selected strokes, or for a symbol drawn over the page. Drawn strokes are never saved to the page.
const symbols = {
  drawn: [], asked: 0,

  get subject() { return { drawn: this.drawn, strokes: [...canvas.selected].sort((a, b) => a - b) }; },
  toggleDrawing() {
    canvas.onDraw = canvas.onDraw ? null : (points) => (this.drawn.push(points), this.suggest());
    byId("draw").setAttribute("aria-pressed", Boolean(canvas.onDraw));
    canvas.select([]);
  },
  reset() {
    this.drawn = [];
    return this.suggest();
  },
  paint() { byId("drawn").setAttribute("d", this.drawn.map(pathData).join("")); },
  async suggest() {
    const asked = ++this.asked, sent = [...this.drawn];
    this.paint();
    if (!sent.length && !canvas.selected.size) return byId("suggestions").replaceChildren();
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
canvas.onSelect = () => symbols.reset();

