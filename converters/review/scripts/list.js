// The list of all pages, with what is reviewed on each.
import { byId, element } from "./dom.js";
import { ask, shown } from "./server.js";

const PARTS = ["marks", "words", "text"];

export const list = {
  // For each file its `name`, the reviewed parts of its `pages`, the pages with `unsaved` work, and its `rows`.
  files: [],
  onPick() {},

  start(names) {
    this.files = names.map((name) => ({ name, pages: [[]], unsaved: [], rows: element("tbody") }));
    byId("page-list").append(...this.files.map(({ rows }) => rows));
    this.files.forEach((_, file) => this.drawFile(file));
  },
  // In short turns, so that the page on show can be worked on meanwhile.
  async survey(from = 0, to = this.files.length) {
    while (from < to) {
      for (const { file, pages, unsaved } of (await ask("survey", { from, to })).files) {
        Object.assign(this.files[file], { unsaved }, pages && { pages });
        this.drawFile(file);
        from = file + 1;
      }
      this.drawCount();
    }
  },
  // What is known of the page on show.
  update(parts, isUnsaved) {
    const file = this.files[shown.file], others = file.unsaved.filter((page) => page !== shown.page);
    file.pages = Array.from({ length: shown.pages }, (_, page) => (page === shown.page ? parts : file.pages[page] ?? []));
    file.unsaved = isUnsaved ? [...others, shown.page] : others;
    byId("page-list").querySelector("[aria-current]")?.removeAttribute("aria-current");
    this.drawFile(shown.file);
    this.drawCount();
  },
  drawFile(number) {
    const { name, pages, unsaved, rows } = this.files[number];
    rows.replaceChildren(...pages.map((parts, page) => {
      const row = element("tr"), cell = element("th"), title = this.files.length > 1 ? name : "";
      const caption = [title, pages.length > 1 || !title ? `page ${page + 1}` : "", unsaved.includes(page) ? "unsaved" : ""];
      cell.append(element("button", caption.filter(Boolean).join(", "), () => this.onPick(number, page)));
      row.append(cell, ...PARTS.map((part) => element("td", parts.includes(part) ? "✓" : "")));
      if (number === shown.file && page === shown.page) row.setAttribute("aria-current", "page");
      return row;
    }));
  },
  drawCount() {
    const pages = this.files.flatMap((file) => file.pages);
    byId("page-count").textContent = `Pages: ${pages.filter((parts) => parts.length).length} of ${pages.length} reviewed`;
  },
};
