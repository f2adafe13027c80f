// Zoom and pan. The browser moves the finished picture, and draws it again only when a zoom has come to rest.
import { byId } from "./dom.js";

const MARGIN_PX = 28, MOST_FITTED_ZOOM = 4, LEAST_ZOOM = 0.005, MOST_ZOOM = 50, REST_MS = 150;
// At this zoom a letter is 12 pixels high.
const LEGIBLE_ZOOM = 0.6;
let drawnZoom = 1, resting;

function redraw() {
  drawnZoom = view.zoom;
  byId("view").setAttribute("transform", `scale(${drawnZoom})`);
  byId("frames").style.setProperty("--zoom", drawnZoom);
  move();
}

function move() {
  byId("paper").style.transform = `translate(${view.x}px, ${view.y}px) scale(${view.zoom / drawnZoom})`;
  view.onMove();
}

export const view = {
  zoom: 1, x: 0, y: 0,
  onMove() {},

  place(zoom, x, y) {
    Object.assign(this, { zoom, x, y });
    move();
    clearTimeout(resting);
    if (zoom !== drawnZoom) resting = setTimeout(redraw, REST_MS);
  },
  panBy(x, y) { this.place(this.zoom, this.x + x, this.y + y); },
  fit([left, top, right, bottom]) {
    const { clientWidth: width, clientHeight: height } = byId("canvas");
    const fitting = Math.min((width - 2 * MARGIN_PX) / (right - left || 1), (height - 2 * MARGIN_PX) / (bottom - top || 1));
    const zoom = Math.min(fitting, MOST_FITTED_ZOOM);
    this.place(zoom, (width - (left + right) * zoom) / 2, (height - (top + bottom) * zoom) / 2);
    redraw();
  },
  magnify(wanted, x = byId("canvas").clientWidth / 2, y = byId("canvas").clientHeight / 2) {
    const factor = Math.min(Math.max(this.zoom * wanted, Math.min(LEAST_ZOOM, this.zoom)), MOST_ZOOM) / this.zoom;
    this.place(this.zoom * factor, x - (x - this.x) * factor, y - (y - this.y) * factor);
  },
  // Brings a box into sight, with `roomBelow` pixels under it, and zooms in until it is legible if it still fits then.
  reveal(box, roomBelow = 0) {
    const { clientWidth: width, clientHeight: height } = byId("canvas");
    const fitting = Math.min((width - 2 * MARGIN_PX) / (box[2] - box[0]), (height - roomBelow - 2 * MARGIN_PX) / (box[3] - box[1]));
    const zoom = Math.min(Math.max(this.zoom, LEGIBLE_ZOOM), fitting), [left, top, right, bottom] = this.onScreen(box);
    const isInSight = left >= 0 && top >= 0 && right <= width && bottom + roomBelow <= height;
    if (isInSight && zoom === this.zoom) return;
    this.place(zoom, (width - (box[0] + box[2]) * zoom) / 2, (height - roomBelow - (box[1] + box[3]) * zoom) / 2);
  },
  onScreen(box) { return box.map((value, n) => value * this.zoom + (n % 2 ? this.y : this.x)); },
  inkPoint([x, y]) { return [(x - this.x) / this.zoom, (y - this.y) / this.zoom]; },
};
