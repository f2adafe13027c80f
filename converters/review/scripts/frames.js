// Shows the outline over the ink: a frame and a caption for each node, and neighbours in different colours.
import { canvas, mark } from "./canvas.js";
import { byId, shape } from "./dom.js";
import { boxData, grown } from "./geometry.js";
import { outline } from "./outline.js";
import { placesIn, spansOf } from "./tree.js";
import { work } from "./work.js";

// In the page's units, in which a letter is 20 high.
const MARGINS = { line: 7, other: 3 }, CAPTION_RISE = 3;
const SHADES = 3;

export const frameOf = (node) => grown(canvas.boxAround(spansOf(node)), MARGINS[node.role] ?? MARGINS.other);

export function cutStrokes() {
  canvas.cutAt([...placesIn(outline.tops).flatMap(({ node }) => node.spans), ...work.state.cuts]);
}

// `stateOf` gives "open" or "done" for a node, and `captionOf` its text, if any. `context` are framed more faintly.
export function drawFrames(nodes, context, stateOf, captionOf) {
  const shades = new Map(nodes.flatMap((node, n) => canvas.piecesIn(spansOf(node)).map((piece) => [piece, String(n % SHADES)])));
  for (const piece of canvas.pieces()) mark(piece, "shade", shades.get(piece) ?? "none");
  const drawing = document.createDocumentFragment();
  for (const [layer, members] of [["context", context], ["main", nodes]]) {
    for (const state of ["open", "done"]) {
      const d = members.filter((node) => stateOf(node) === state).map((node) => boxData(frameOf(node))).join("");
      drawing.append(shape("path", { d, class: `frame ${layer} ${state}` }));
    }
  }
  for (const node of nodes.filter(captionOf)) {
    const [x, y] = frameOf(node), caption = shape("text", { x, y: y - CAPTION_RISE, class: stateOf(node) });
    caption.textContent = captionOf(node);
    drawing.append(caption);
  }
  byId("frames").replaceChildren(drawing);
}
