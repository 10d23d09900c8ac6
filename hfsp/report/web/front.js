// The front, on which the reader chooses a plan.

class Front {
  constructor(svg, choose) {
    this.svg = svg;
    svg.setAttribute("aria-valuemax", shop.plans.length);
    svg.addEventListener("click", (event) => choose(this.nearest(event)));
    svg.addEventListener("pointerleave", hideTip);
    svg.addEventListener("pointermove", (event) => {
      if (event.pointerType === "touch") return;
      const number = this.nearest(event);
      const plan = shop.plans[number];
      showTip([`Plan ${number + 1}${plan.proven ? ", proven optimal" : ""}`, plan.figures, plan.lateness], event);
    });
    const [faster, thriftier] = [-1, 1].map((step) => () => choose(this.chosen + step));
    onKeys(svg, {
      ArrowLeft: faster,
      ArrowDown: faster,
      ArrowRight: thriftier,
      ArrowUp: thriftier,
      Home: () => choose(0),
      End: () => choose(shop.plans.length - 1),
    });
  }

  showLegend(compares) {
    const legend = [
      ["proven optimal", "proven", shop.plans.some((plan) => plan.proven)],
      ["best found", "found", shop.plans.some((plan) => !plan.proven)],
      ["chosen plan", "ring", true],
      ["compared plan", "other-ring", compares],
      ["no plan exists here", "bound", shop.view.ruled_out.length],
    ];
    fillLegend(
      "front-legend",
      legend.filter(([, , shown]) => shown),
    );
  }

  show(chosen, compared) {
    const { svg } = this;
    const height = medium.printing || svg.clientWidth < NARROW ? 320 : 420;
    const width = clear(svg, height, 0.58);
    const y = scale(shop.view.up, [height - 38, 8]);
    const left = 30 + Math.max(...ticks(y, 30).map(([, label]) => textWidth(label)));
    const x = scale(shop.view.across, [left, width - 16]);
    this.chosen = chosen;
    this.showLegend(compared !== undefined);
    this.places = shop.plans.map(({ pair }) => [x(pair[0]), y(pair[1])]);

    const isLong = (x.most - x.least) * SECONDS[shop.units.time] >= 2 * SECONDS.h;
    const [marks, title] = isLong ? [durationTicks(x, 70), Object.keys(shop.figures)[0]] : [ticks(x, 60), shop.axes[0]];
    drawBottomAxis(svg, x, marks, y.to, y.from, title);
    drawLeftAxis(svg, x, y, shop.axes[1]);
    const outline = shop.view.ruled_out.map(([first, second]) => `${x(first)},${y(second)}`);
    draw(svg, "polygon", { class: "bound", points: outline.join(" ") });
    const steps = this.places.map(([cx, cy]) => `H${cx}V${cy}`).join("");
    draw(svg, "path", { class: "steps", d: `M${this.places[0]}${steps}` });
    this.places.forEach(([cx, cy], number) => {
      const look = shop.plans[number].proven ? "point proven" : "point";
      draw(svg, "circle", { class: look, cx, cy, r: shop.plans.length > 60 ? 3 : 4.5 });
    });
    if (compared !== undefined) {
      const [cx, cy] = this.places[compared];
      draw(svg, "circle", { class: "other-ring", cx, cy, r: 10 });
    }
    const [cx, cy] = this.places[chosen];
    draw(svg, "circle", { class: "ring", cx, cy, r: 10 });
    svg.setAttribute("aria-valuenow", chosen + 1);
    svg.setAttribute("aria-valuetext", `Plan ${chosen + 1}: ${shop.plans[chosen].figures}`);
  }

  nearest(event) {
    const { x, y } = pointerIn(this.svg, event);
    const distances = this.places.map(([cx, cy]) => Math.hypot(cx - x, cy - y));
    return distances.reduce((best, distance, number) => (distance < distances[best] ? number : best), 0);
  }
}
