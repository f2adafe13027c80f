// The ink on screen: zoom, pan and selection.
const byId = (id) => document.getElementById(id);
const pathData = (points) => `M${(points.length > 1 ? points : [points[0], points[0]]).join(" ")}`;

function newPath(data) {
  const path = document.createElementNS(byId("canvas").namespaceURI, "path");
  path.setAttribute("d", data);
  return path;
}

// A tip with a size is painted below the stroke's own path, which shows its label and whether it is selected.
function applyBrush(path, { colour, opacity, highlighter, width, outline, outlineScale }) {
  path.style.setProperty("--pen", colour);
  if (!width && !outline) return path.style.setProperty("--pen-opacity", opacity);
  const paint = newPath(outline ?? path.getAttribute("d"));
  if (outline) paint.setAttribute("transform", `scale(${outlineScale})`);
  paint.classList.add("paint");
  Object.assign(paint.style, outline ? { fill: colour, stroke: "none" } : { stroke: colour, strokeWidth: width }, { opacity });
  byId("strokes").append(paint);
  path.classList.add("painted");
  if (highlighter || opacity < 1) path.style.setProperty("--pen-opacity", 0);
}

const canvas = {
  strokes: new Map(),
  selected: new Set(),
  zoom: 1, x: 0, y: 0,
  onSelect() {},
  // While this is set, a drag draws instead of selecting.
  onDraw: null,

  load(strokes, paper = "") {
    byId("canvas").style.background = paper;
    byId("strokes").replaceChildren();
    this.strokes.clear();
    // Highlighters come first, so that they lie below the writing.
    const layer = ({ brush }) => (brush?.highlighter ? 0 : 1);
    for (const { index, points, brush } of [...strokes].sort((a, b) => layer(a) - layer(b))) this.add(index, points, brush);
    this.select([]);
    this.fit();
  },
  add(index, points, brush) {
    const path = newPath(pathData(points));
    path.dataset.index = index;
    if (brush) applyBrush(path, brush);
    byId("strokes").append(path);
    this.strokes.set(index, { points, path });
  },
  select(indices) {
    this.selected = new Set(indices);
    for (const [index, { path }] of this.strokes) path.classList.toggle("selected", this.selected.has(index));
    this.onSelect();
  },
  place(zoom, x, y) {
    Object.assign(this, { zoom, x, y });
    byId("view").setAttribute("transform", `translate(${x} ${y}) scale(${zoom})`);
  },
  fit() {
    const ink = byId("strokes").getBBox(), { width, height } = byId("canvas").getBoundingClientRect();
    const zoom = Math.min((width - 40) / (ink.width || 1), (height - 40) / (ink.height || 1), 4);
    this.place(zoom, (width - ink.width * zoom) / 2 - ink.x * zoom, (height - ink.height * zoom) / 2 - ink.y * zoom);
  },
  magnify(factor, x = byId("canvas").clientWidth / 2, y = byId("canvas").clientHeight / 2) {
    this.place(this.zoom * factor, x - (x - this.x) * factor, y - (y - this.y) * factor);
  },
  inkPoint(event) {
    const { left, top } = byId("canvas").getBoundingClientRect();
    return [(event.clientX - left - this.x) / this.zoom, (event.clientY - top - this.y) / this.zoom];
  },
  nearest(point) {
    let best = [], least = 10 / this.zoom;
    for (const [index, { points }] of this.strokes) {
      points.forEach((end, n) => {
        const distance = distanceToSegment(point, points[Math.max(n - 1, 0)], end);
        if (distance < least) [best, least] = [[index], distance];
      });
    }
    return best;
  },
  within(polygon) {
    const mostlyInside = (points) => points.filter((point) => encloses(polygon, point)).length > 0.6 * points.length;
    return [...this.strokes].filter(([, { points }]) => mostlyInside(points)).map(([index]) => index);
  },
};

function distanceToSegment([x, y], [ax, ay], [bx, by]) {
  const dx = bx - ax, dy = by - ay;
  const along = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(x - ax - along * dx, y - ay - along * dy);
}

function encloses(polygon, [x, y]) {
  let inside = false;
  polygon.forEach(([ax, ay], n) => {
    const [bx, by] = polygon.at(n - 1);
    if (ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay)) inside = !inside;
  });
  return inside;
}

function followPointer(svg) {
  let trail = null, grip = null;
  svg.oncontextmenu = (event) => event.preventDefault();
  svg.addEventListener("wheel", (event) => {
    event.preventDefault();
    const { left, top } = svg.getBoundingClientRect();
    canvas.magnify(Math.exp(-event.deltaY / 500), event.clientX - left, event.clientY - top);
  }, { passive: false });
  svg.onpointerdown = (event) => {
    document.activeElement.blur();
    svg.setPointerCapture(event.pointerId);
    if (event.button || event.altKey) grip = [event.clientX - canvas.x, event.clientY - canvas.y];
    else trail = [canvas.inkPoint(event)];
  };
  svg.onpointermove = (event) => {
    if (grip) canvas.place(canvas.zoom, event.clientX - grip[0], event.clientY - grip[1]);
    if (!trail) return;
    trail.push(canvas.inkPoint(event));
    byId("lasso").setAttribute("d", pathData(trail));
  };
  svg.onpointerup = (event) => {
    const points = trail;
    trail = grip = null;
    byId("lasso").removeAttribute("d");
    if (!points) return;
    if (canvas.onDraw) return canvas.onDraw(points);
    const isClick = points.every(([x, y]) => Math.hypot(x - points[0][0], y - points[0][1]) * canvas.zoom < 4);
    const found = isClick ? canvas.nearest(points[0]) : canvas.within(points);
    const before = event.shiftKey ? [...canvas.selected] : [];
    const toggledOff = isClick && before.includes(found[0]);
    canvas.select(toggledOff ? before.filter((index) => index !== found[0]) : [...before, ...found]);
  };
}
