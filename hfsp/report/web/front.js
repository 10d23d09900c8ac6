// The front, on which the reader chooses a plan.

class Front {
  constructor(svg, choose) {
    this.svg = svg;
    svg.setAttribute("aria-valuemax", shop.plans.length);
    svg.addEventListener("click", (event) => choose(this.nearest(event)));
    svg.addEventListener("pointerleave", hideTip);
    svg.addEventListener("pointermove", (event) => {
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
    const legend = [
      ["proven optimal", "proven", shop.plans.some((plan) => plan.proven)],
      ["best found", "found", shop.plans.some((plan) => !plan.proven)],
      ["chosen plan", "ring", true],
      ["no plan exists here", "bound", shop.view.ruled_out.length],
    ];
    fillLegend(
      "front-legend",
      legend.filter(([, , shown]) => shown),
    );
  }

  show(chosen) {
    const { svg } = this;
    const height = 320;
    const width = clear(svg, height, 0.58);
    const y = scale(shop.view.up, [height - 38, 8]);
    const left = 30 + Math.max(...ticks(y, 30).map(([, label]) => textWidth(label)));
    const x = scale(shop.view.across, [left, width - 16]);
    this.chosen = chosen;
    this.places = shop.plans.map(({ pair }) => [x(pair[0]), y(pair[1])]);

    drawBottomAxis(svg, x, ticks(x, 60), y.to, y.from, shop.axes[0]);
    drawLeftAxis(svg, x, y, shop.axes[1]);
    const outline = shop.view.ruled_out.map(([first, second]) => `${x(first)},${y(second)}`);
    draw(svg, "polygon", { class: "bound", points: outline.join(" ") });
    const steps = this.places.map(([cx, cy]) => `H${cx}V${cy}`).join("");
    draw(svg, "path", { class: "steps", d: `M${this.places[0]}${steps}` });
    this.places.forEach(([cx, cy], number) => {
      const look = shop.plans[number].proven ? "point proven" : "point";
      draw(svg, "circle", { class: look, cx, cy, r: shop.plans.length > 60 ? 3 : 4.5 });
    });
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
