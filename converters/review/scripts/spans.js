// Sets of points. A span is [stroke, start, stop], and holds the points from start up to but not including stop.
export const sizeOf = (spans) => spans.reduce((total, [, start, stop]) => total + stop - start, 0);

export function merged(spans) {
  const result = [];
  for (const [stroke, start, stop] of [...spans].sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
    const last = result.at(-1);
    if (last?.[0] === stroke && start <= last[2]) last[2] = Math.max(last[2], stop);
    else result.push([stroke, start, stop]);
  }
  return result;
}

// The same for the same points, however the spans divide them.
export const signatureOf = (spans) => merged(spans).join(" ");

// Divides spans into what lies inside a fixed set of points and what lies outside.
export function divider(points) {
  const byStroke = new Map();
  for (const span of merged(points)) byStroke.set(span[0], [...(byStroke.get(span[0]) ?? []), span]);
  return (spans) => {
    const inside = [], outside = [];
    for (const [stroke, start, stop] of spans) {
      let reached = start;
      for (const [, from, to] of byStroke.get(stroke) ?? []) {
        if (to <= reached || from >= stop) continue;
        if (from > reached) outside.push([stroke, reached, from]);
        inside.push([stroke, Math.max(from, reached), Math.min(to, stop)]);
        reached = Math.min(to, stop);
      }
      if (reached < stop || start === stop) outside.push([stroke, reached, stop]);
    }
    return { inside, outside };
  };
}
