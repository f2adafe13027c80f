// The labels of the page on show. A label is `settled` once a person has given it; the others are proposals.
const sheet = {
  labels: [], cleared: [], history: [], saved: "[[],[]]",

  load({ labels, cleared }) {
    Object.assign(this, { labels, cleared, history: [] });
    this.saved = this.state();
    this.draw();
  },
  state() { return JSON.stringify([this.labels, this.cleared]); },
  get dirty() { return this.state() !== this.saved; },
  remember() { this.history.push(this.state()); },
  undo() {
    if (this.history.length) [this.labels, this.cleared] = JSON.parse(this.history.pop());
    this.draw();
  },
  // With no kind, the selected strokes lose their labels.
  set(kind) {
    const chosen = canvas.selected;
    if (!chosen.size) return tell("Select some strokes first.");
    this.remember();
    this.labels = this.labels.flatMap((label) => {
      const strokes = label.strokes.filter((index) => !chosen.has(index));
      if (strokes.length === label.strokes.length) return [label];
      return strokes.length ? [{ kind: label.kind, strokes, settled: true }] : [];
    });
    if (kind) this.labels.push({ kind, strokes: [...chosen].sort((a, b) => a - b), settled: true });
    else this.cleared = [...this.cleared, ...chosen];
    canvas.select([]);
    this.draw();
  },
  propose(proposals) {
    const own = this.labels.filter((label) => label.settled);
    const decided = new Set([...this.cleared, ...own.flatMap((label) => label.strokes)]);
    this.labels = [...own, ...proposals.filter((label) => !label.strokes.some((index) => decided.has(index)))];
    this.draw();
  },
  draw() {
    const owners = new Map(this.labels.flatMap((label) => label.strokes.map((index) => [index, label])));
    for (const [index, { path }] of canvas.strokes) {
      const label = owners.get(index);
      if (label) path.dataset.kind = label.kind;
      else delete path.dataset.kind;
      path.classList.toggle("proposed", Boolean(label) && !label.settled);
    }
    byId("labels").replaceChildren(...this.labels.map((label) => {
      const count = label.strokes.length;
      const row = element("li", `${label.kind}, ${count} stroke${count > 1 ? "s" : ""}`, () => canvas.select(label.strokes));
      row.dataset.kind = label.kind;
      if (!label.settled) row.append(element("small", `${label.score.toFixed(2)}: ${label.reason}`));
      return row;
    }));
    byId("undo").disabled = !this.history.length;
  },
};

function element(tag, textContent, onclick = null) {
  return Object.assign(document.createElement(tag), { textContent, onclick });
}

function tell(message, isError = false) {
  byId("status").textContent = message;
  byId("status").className = isError ? "error" : "";
}
