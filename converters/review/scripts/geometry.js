// Points are [x, y], and boxes are [left, top, right, bottom].
export const pathData = (points) => `M${(points.length > 1 ? points : [points[0], points[0]]).join(" ")}`;
export const boxData = ([left, top, right, bottom]) => `M${left} ${top}H${right}V${bottom}H${left}Z`;
export const grown = ([left, top, right, bottom], by) => [left - by, top - by, right + by, bottom + by];
export const middleOf = ([left, top, right, bottom]) => [(left + right) / 2, (top + bottom) / 2];
export const touches = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];

export function boxOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  }
  return box;
}

export const around = (boxes) => boxOf(boxes.flatMap((box) => [box.slice(0, 2), box.slice(2)]));

export function distanceToPath([x, y], points) {
  return points.reduce((least, [bx, by], n) => {
    const [ax, ay] = points[Math.max(n - 1, 0)], dx = bx - ax, dy = by - ay;
    const along = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1)));
    return Math.min(least, Math.hypot(x - ax - along * dx, y - ay - along * dy));
  }, Infinity);
}

export function encloses(polygon, [x, y]) {
  let inside = false;
  polygon.forEach(([ax, ay], n) => {
    const [bx, by] = polygon.at(n - 1);
    if (ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay)) inside = !inside;
  });
  return inside;
}
