// Under the power curve, on its time axis: prices, carbon and each crew's load.

const STRIP_HEIGHT = 84;

/** The place of the step that holds at a time. */
function stepAt(times, time) {
  let [low, high] = [0, times.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle;
  }
  return low;
}

function drawLimit(svg, x, level, look) {
  draw(svg, "path", { class: look, d: `M${x.from} ${level}H${x.to}` });
}

function drawStrip(svg, x, top, { name, unit, colour, times, values, limit }) {
  const [first, last] = [stepAt(times, x.least), stepAt(times, x.most)];
  const seen = values.slice(first, last + 1);
  const least = seen.reduce((a, b) => Math.min(a, b), 0);
  const most = seen.reduce((a, b) => Math.max(a, b), limit ?? 0);
  const y = scale([least, most + (0.1 * (most - least) || 1)], [top + STRIP_HEIGHT, top + 22]);
  for (const [value, label] of ticks(y, 16).filter(([value]) => !limit || Number.isInteger(value))) {
    draw(svg, "path", { class: "grid", d: `M${x.from - 3} ${y(value)}H${x.to}` });
    draw(svg, "text", { class: "end", x: x.from - 6, y: y(value) }, label);
  }
  const edge = seen.map(
    (value, n) => `H${Math.max(x(times[first + n]), x.from).toFixed(1)}V${y(value).toFixed(1)}`,
  );
  const d = `M${x.from} ${y(0)}${edge.join("")}H${x.to}V${y(0)}`;
  draw(svg, "path", { class: "strip", fill: colour, stroke: colour, d });
  if (limit) drawLimit(svg, x, y(limit), "crew-size");
  draw(svg, "text", { x: x.from + 4, y: top + 14 }, unit ? `${name} (${unit})` : name);
}

function stripInWords({ name, unit, times, values, limit }, time) {
  const value = values[stepAt(times, time)];
  return limit ? `${name}: ${value} of ${limit} at work` : `${name} ${value} ${unit}`.trim();
}
