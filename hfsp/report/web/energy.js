// Where a plan's energy goes: by term, by machine and over time.

const LAYERS = ["base", "processing", "setup", "standby"];
const termLegend = (terms) => terms.map((term) => [term, shop.colours.terms[term]]);

function showTerms(plan) {
  const first = shop.plans[0];
  const change = (value, before) =>
    (value > before ? "+" : value < before ? "−" : "") + amount(Math.abs(value - before), "energy");
  const used = TERMS.map((term, n) => [term, plan.terms[n], first.terms[n]]).filter((_, n) =>
    shop.plans.some((any) => any.terms[n]),
  );
  const rows = used.map(([term, value, before]) => [term, amount(value, "energy"), change(value, before)]);
  const table = byId("terms");
  fillTable(table, [["energy for", "this plan", `against the ${shop.best}`], ...rows]);
  table.hidden = !rows.length;
  termLegend(used.map(([term]) => term)).forEach(([term, colour], n) => {
    const cell = table.tBodies[0].rows[n].cells[0];
    cell.replaceChildren();
    addKey(cell, term, colour);
  });
}

function showEnergyByMachine(plan) {
  const sum = (terms) => terms.reduce((total, term) => total + term);
  const rows = plan.machineTerms.map((terms, row) => [shop.machines[row].name, terms]);
  if (shop.basePower)
    rows.push(["whole shop", TERMS.map((term, n) => (term === "base" ? plan.terms[n] : 0))]);
  const most = Math.max(...rows.map(([, terms]) => sum(terms)));
  const chart = byId("energy");
  chart.replaceChildren();
  chart.classList.toggle("few", rows.length <= 16);
  for (const [name, terms] of rows) {
    const row = add(chart, "div");
    add(row, "span", {}, name);
    const parts = TERMS.map((term, n) => [term, terms[n]]).filter(([, value]) => value);
    const words = parts.map(([term, value]) => `${term} ${amount(value, "energy")}`);
    const bar = add(row, "span", { class: "bar", role: "img", "aria-label": words.join(", ") });
    for (const [term, value] of parts) {
      add(bar, "span", { style: `width:${(100 * value) / most}%;background:${shop.colours.terms[term]}` });
    }
    add(row, "span", {}, amount(sum(terms), "energy"));
    row.addEventListener("pointermove", (event) => showTip([name, ...words], event));
    row.addEventListener("pointerleave", hideTip);
  }
  fillLegend("energy-legend", termLegend(TERMS.filter((_, n) => plan.terms[n])));
}

class Power {
  constructor(svg) {
    this.svg = svg;
    svg.addEventListener("pointerleave", hideTip);
    svg.addEventListener("pointermove", (event) => {
      const time = this.x.valueAt(pointerIn(svg, event).x);
      if (time < this.x.least || time >= this.x.most) return hideTip();
      const step = this.steps.findLast((any) => any.time <= time);
      const parts = LAYERS.map((term, n) => [term, step.tops[n] - (step.tops[n - 1] ?? 0)]);
      const words = parts
        .filter(([, power]) => power > 1e-9)
        .map(([term, power]) => `${term} ${amount(power, "power")}`);
      showTip([`${amount(step.tops.at(-1), "power")} from ${moment(step.time)}`, ...words], event);
    });
  }

  /** Work out, for each time at which the power changes, the top of each layer from then on. */
  load(lines) {
    const changes = new Map([[0, [shop.basePower, 0, 0, 0]]]);
    const used = new Set(shop.basePower ? ["base"] : []);
    for (const { state, power, start, end } of lines.flat()) {
      if (!power) continue;
      const term = state === "work" ? "processing" : state;
      used.add(term);
      for (const [time, change] of [
        [start, power],
        [end, -power],
      ]) {
        if (!changes.has(time)) changes.set(time, [0, 0, 0, 0]);
        changes.get(time)[LAYERS.indexOf(term)] += change;
      }
    }
    const level = [0, 0, 0, 0];
    this.steps = [...changes]
      .sort(([a], [b]) => a - b)
      .map(([time, change]) => {
        let top = 0;
        return { time, tops: change.map((step, n) => (top += level[n] += step)) };
      });
    this.peak = this.steps.reduce((peak, step) => Math.max(peak, step.tops.at(-1)), 0);
    this.layers = LAYERS.filter((term) => used.has(term));
    byId("peak").textContent = `peak ${amount(this.peak, "power")}, without switching and start-up`;
    fillLegend("power-legend", termLegend(this.layers));
  }

  /** Draw along the Gantt chart's time axis. */
  show(x) {
    const { svg } = this;
    const height = 190;
    clear(svg, height);
    const y = scale([0, this.peak * 1.05 || 1], [height - 38, 6]);
    this.x = x;
    drawTimeAxis(svg, x, y.to, y.from);
    drawLeftAxis(svg, x, y, heading("power", "power"));
    const seen = this.steps.filter(
      ({ time }, n) => time < x.most && (this.steps[n + 1]?.time ?? Infinity) > x.least,
    );
    for (const term of [...this.layers].reverse()) {
      const layer = LAYERS.indexOf(term);
      const edge = seen.map(
        ({ time, tops }) => `H${Math.max(x(time), x.from).toFixed(1)}V${y(tops[layer]).toFixed(1)}`,
      );
      draw(svg, "path", {
        fill: shop.colours.terms[term],
        d: `M${x.from} ${y.from}${edge.join("")}H${x.to}V${y.from}z`,
      });
    }
    drawNowAndHorizon(svg, x, y.to, y.from);
  }
}
