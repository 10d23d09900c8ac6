// The Gantt chart. All bars of one look form one path, which keeps it quick at any size.

const BAR_HEIGHTS = { work: 0.8, setup: 0.56, standby: 0.22, off: 0.22 };
const STRIPE_HEIGHT = 0.13;
const DEEPEST_ZOOM = 1e6;
const LEAST_DRAG = 6; // pixels; anything shorter is a click

class Gantt {
  /** `onView` is told the chart whenever its view changes, and `onSelect` a job whose bar is clicked. */
  constructor(svg, { onView, onSelect }) {
    Object.assign(this, { svg, onView, onSelect, found: [], cursor: null, dragStart: null });
    svg.addEventListener("pointerdown", (event) => this.press(event));
    svg.addEventListener("pointermove", (event) => this.move(event));
    svg.addEventListener("pointerup", (event) => this.release(event));
    svg.addEventListener("pointercancel", () => this.release(null));
    svg.addEventListener("pointerleave", (event) => event.pointerType === "touch" || this.point(null));
    svg.addEventListener("blur", () => this.point(null));
    onKeys(svg, {
      ArrowLeft: () => this.step(0, -1),
      ArrowRight: () => this.step(0, 1),
      ArrowUp: () => this.step(-1, 0),
      ArrowDown: () => this.step(1, 0),
      "+": () => this.zoom(0.5),
      "=": () => this.zoom(0.5),
      "-": () => this.zoom(2),
      0: () => this.zoom(Infinity),
      Enter: () => this.select(),
      Escape: () => this.point(null),
    });
  }

  /** `whole` is where the time axis ends. */
  load(shown, whole) {
    const { plan, lines, routes } = shown;
    Object.assign(this, { shown, plan, lines, routes, whole, cursor: null });
    this.calendar = new Calendar(this, plan);
  }

  legend() {
    const { plan, lines } = this;
    const looks = new Set(lines.flat().flatMap((span) => [span.state, ...this.extras(span)]));
    if (plan.blocked.length) looks.add("blocked");
    const others = [
      ["work paused", "pause"],
      ["blocked", "blocked"],
      ["setup", "setup"],
      ["standby", "standby"],
      ["switched off", "off"],
      ["late job", "late"],
      ["pinned", "pinned"],
    ].filter(([, look]) => looks.has(look));
    return [...shop.colours.legend, ...others, ...this.calendar.legend()];
  }

  /** What a piece of work has besides its bar: a pause before it, and stripes. */
  extras({ state, job, row, resumes }) {
    if (state !== "work") return [];
    const pinned = shop.machines[row].pinned.includes(job);
    return [resumes && "pause", job in this.plan.late && "late", pinned && "pinned"].filter(Boolean);
  }

  view(start, length) {
    length = Math.min(Math.max(length, this.whole / DEEPEST_ZOOM), this.whole);
    this.start = Math.max(0, Math.min(start, this.whole - length));
    this.length = length;
    this.redraw();
    this.onView(this);
  }

  follow({ start, length }) {
    Object.assign(this, { start, length }).redraw();
  }

  zoom(factor) {
    const focus = this.cursor ?? this.routes[this.found[0]]?.[0];
    const middle = focus ? (focus.start + focus.end) / 2 : this.start + this.length / 2;
    const length = Math.min(this.length * factor, this.whole);
    this.view(middle - length / 2, length);
  }

  pan(share) {
    this.view(this.start + share * this.length, this.length);
  }

  select() {
    if (this.cursor && this.cursor.job !== null) this.onSelect(this.cursor.job);
  }

  reveal(span) {
    const hidden = span.end <= this.start || span.start >= this.start + this.length;
    if (hidden) this.view(span.start - this.length / 4, this.length);
  }

  redraw() {
    const { svg } = this;
    const rows = shop.machines.length;
    this.rowHeight = medium.printing
      ? Math.max(11, Math.min(44, 560 / rows))
      : Math.max(16, Math.min(38, 640 / rows));
    this.top = this.calendar.height;
    const bottom = (this.bottom = this.top + rows * this.rowHeight);
    const width = clear(svg, bottom + 38);
    const room = Math.min(200, width / 5);
    const machines = shop.machines.map((machine) => shortened(machine.name, room));
    const stages = shop.stages.map((stage) => (width < NARROW ? "" : shortened(stage, room)));
    const left = Math.max(60, ...machines.map(textWidth)) + 10;
    const right = width - Math.max(width < NARROW ? 12 : shop.clock?.weekdays ? 44 : 24, ...stages.map(textWidth)) - 10;
    this.x = scale([this.start, this.start + this.length], [left, right]);

    this.calendar.shade();
    const dividers = [];
    stages.forEach((name, stage) => {
      const top = this.top + shop.machines.findIndex((machine) => machine.stage === stage) * this.rowHeight;
      const height = shop.machines.filter((machine) => machine.stage === stage).length * this.rowHeight;
      // Grey bands would look like closed time.
      if (shop.calendars.length) dividers.push(`M0 ${top}H${width}`);
      else if (stage % 2 === 0) draw(svg, "rect", { class: "band", x: 0, y: top, width, height });
      draw(svg, "text", { class: "muted", x: right + 6, y: top + height / 2 }, name);
    });
    machines.forEach((name, row) => {
      const y = this.middle(row);
      draw(svg, "text", { class: "end", x: left - 6, y }, name);
      if (!this.lines[row].length) draw(svg, "text", { class: "muted", x: left + 6, y }, "not used");
    });
    draw(svg, "path", { class: "divider", d: dividers.join("") });
    drawTimeAxis(svg, this.x, 0, bottom);
    this.drawPauses();
    this.drawBlocking();
    this.drawBars(this.lines.flat().filter((span) => this.sees(span)));
    this.calendar.markDates();
    drawNowAndHorizon(svg, this.x, 0, bottom);
    this.ownDates = draw(svg, "path", { class: "own-dates" });
    this.marked = draw(svg, "path", { class: "marked" });
    this.cursorMark = draw(svg, "path", { class: "cursor" });
    this.dragged = draw(svg, "path", { class: "dragged" });
    this.mark();
  }

  /** A pale bar of the job's colour joins the pieces of an operation that pauses. */
  drawPauses() {
    const resumed = this.lines.flat().filter((span) => span.resumes);
    const pauses = resumed.map((span) => ({ ...span, start: span.resumes.end, end: span.start }));
    this.drawPale(pauses.filter((pause) => this.sees(pause)), "pause");
  }

  /** Dots on the job's colour: its work is done, but it is still on the machine. */
  drawBlocking() {
    const seen = this.plan.blocked
      .map(([row, job, start, end]) => ({ row, job, start, end, state: "work" }))
      .filter((span) => this.sees(span));
    if (!seen.length) return;
    const tile = { id: "dots", width: 4, height: 4, patternUnits: "userSpaceOnUse" };
    draw(draw(this.svg, "pattern", tile), "circle", { class: "dot", cx: 2, cy: 2, r: 0.8 });
    this.drawPale(seen, "held");
    draw(this.svg, "path", { class: "blocked", d: seen.map((span) => this.box(span)).join("") });
  }

  drawPale(spans, look) {
    const paths = new Map();
    for (const span of spans) {
      const colour = shop.colours.jobs[span.job];
      paths.set(colour, (paths.get(colour) ?? "") + this.box(span));
    }
    for (const [fill, d] of paths) draw(this.svg, "path", { class: look, fill, d });
  }

  drawBars(spans) {
    const { svg } = this;
    const tile = {
      id: "hatch",
      width: 4,
      height: 4,
      patternUnits: "userSpaceOnUse",
      patternTransform: "rotate(45)",
    };
    draw(draw(svg, "pattern", tile), "rect", { class: "hatch", width: 2.6, height: 4 });
    const paths = new Map();
    const stripes = { late: "", pinned: "" };
    const labels = [];
    let [works, wide] = [0, 0];
    for (const span of spans) {
      const [left, right] = this.edges(span);
      const look = span.state === "work" ? shop.colours.jobs[span.job] : span.state;
      const shape = span.state === "off" ? `M${left} ${this.middle(span.row)}H${right}` : this.box(span);
      paths.set(look, (paths.get(look) ?? "") + shape);
      if (span.state === "setup" && right - left > 30) {
        labels.push([[span.remark], left, right, this.middle(span.row), "middle change"]);
      }
      if (span.state !== "work") continue;
      for (const look of this.extras(span)) {
        const offset = ((look === "late" ? 1 : -1) * BAR_HEIGHTS.work) / 2;
        if (look in stripes) stripes[look] += this.box({ ...span, row: span.row + offset }, STRIPE_HEIGHT);
      }
      works++;
      if (right - left > 5) wide++;
      if (right - left > 10) labels.push([namesOf(span), left, right, this.middle(span.row)]);
    }
    // Outlines would cover bars that are only a hair wide.
    const work = wide > works / 2 ? "work outlined" : "work";
    for (const [look, d] of paths) {
      draw(svg, "path", look.startsWith("#") ? { class: work, fill: look, d } : { class: look, d });
    }
    for (const [look, d] of Object.entries(stripes)) if (d) draw(svg, "path", { class: look, d });
    for (const pause of svg.querySelectorAll(".pause")) pause.classList.toggle("outlined", wide > works / 2);
    for (const label of labels) this.drawLabel(...label);
  }

  /** The first of `names` that has room. */
  drawLabel(names, left, right, y, look = "middle") {
    const ways = names.flatMap((name) => (this.rowHeight >= 30 ? [[name], name.split(/ (?=[^ ]+$)/)] : [[name]]));
    const lines = ways.find((way) => way.every((line) => textWidth(line) <= right - left - 3)) ?? [];
    lines.forEach((line, n) => {
      const place = { class: look, x: (left + right) / 2, y: y + 12 * n - 6 * (lines.length - 1) };
      draw(this.svg, "text", place, line);
    });
  }

  sees(span) {
    return span.end > this.x.least && span.start < this.x.most;
  }

  middle(row) {
    return this.top + (row + 0.5) * this.rowHeight;
  }

  edges(span) {
    const { x } = this;
    return [Math.max(x(span.start), x.from), Math.min(x(span.end), x.to)].map(
      (at) => Math.round(at * 100) / 100,
    );
  }

  box(span, rows = BAR_HEIGHTS[span.state]) {
    const [left, right] = this.edges(span);
    const height = rows * this.rowHeight;
    return `M${left} ${(this.middle(span.row) - height / 2).toFixed(1)}H${right}v${height.toFixed(1)}H${left}z`;
  }

  /** Outline the span under the cursor, and the whole route of its job or of the jobs found. */
  mark() {
    const outline = (spans) =>
      spans
        .filter((span) => this.sees(span))
        .map((span) => this.box(span))
        .join("");
    const jobs = this.cursor && this.cursor.job !== null ? [this.cursor.job] : this.found;
    this.marked.setAttribute("d", outline(jobs.flatMap((job) => this.routes[job])));
    this.ownDates.setAttribute("d", jobs.length === 1 ? this.calendar.linesOf(jobs[0]) : "");
    this.cursorMark.setAttribute("d", outline(this.cursor ? [this.cursor] : []));
  }

  point(span, place) {
    if (span !== this.cursor) {
      this.cursor = span;
      this.mark();
    }
    if (span) showTip(describe(span, this.shown), place);
    else hideTip();
  }

  press(event) {
    if (event.button !== 0) return;
    this.move(event);
    this.dragStart = this.clampedX(event);
    this.startAtPress = this.start;
    this.svg.setPointerCapture(event.pointerId);
  }

  /** A finger drags the chart along; a mouse marks the time to zoom to. */
  move(event) {
    if (this.dragStart !== null && event.pointerType === "touch") {
      const way = this.x.valueAt(this.dragStart) - this.x.valueAt(this.clampedX(event));
      return this.view(this.startAtPress + way, this.length);
    }
    if (this.dragStart !== null) {
      const { bottom } = this;
      this.dragged.setAttribute(
        "d",
        `M${this.dragStart} 0H${this.clampedX(event)}V${bottom}H${this.dragStart}z`,
      );
      return;
    }
    const { x, y } = pointerIn(this.svg, event);
    const time = this.x.valueAt(x);
    const row = Math.floor((y - this.top) / this.rowHeight);
    const inside = x >= this.x.from && x <= this.x.to;
    const span = inside && this.lines[row]?.find((any) => any.start <= time && time < any.end);
    this.point(span || null, event);
    const words = inside && !span && this.calendar.describe(row, time);
    if (words) showTip(words, event);
  }

  release(event) {
    const [from, to] = [this.dragStart, event && this.clampedX(event)];
    this.dragStart = null;
    this.dragged.removeAttribute("d");
    if (from === null || to === null) return;
    if (Math.abs(to - from) < LEAST_DRAG) return this.select();
    if (event.pointerType === "touch") return this.point(null);
    const [start, end] = [Math.min(from, to), Math.max(from, to)].map(this.x.valueAt);
    this.point(null);
    this.view(start, end - start);
  }

  clampedX(event) {
    return Math.max(this.x.from, Math.min(pointerIn(this.svg, event).x, this.x.to));
  }

  /** Move the cursor to a neighbouring span, or to the same time on the next machine in use. */
  step(down, along) {
    const used = this.lines.filter((line) => line.length);
    const at = (line, time) => line.find((span) => span.end > time) ?? line.at(-1);
    let span = at(used[0], this.start);
    if (this.cursor) {
      const line = this.lines[this.cursor.row];
      const next = used[used.indexOf(line) + down] ?? line;
      span = down ? at(next, this.cursor.start) : (line[line.indexOf(this.cursor) + along] ?? this.cursor);
    }
    this.reveal(span);
    this.cursor = span;
    this.mark();
    this.cursorMark.scrollIntoView({ block: "nearest" });
    const { left, bottom } = this.cursorMark.getBoundingClientRect();
    this.point(span, { clientX: left, clientY: bottom - 10 });
  }
}

function namesOf({ job, mode }) {
  const names = [shop.jobs[job], shop.jobs[job].slice(shop.prefix.length)];
  return [...(mode ? names.map((name) => `${name} (${mode})`) : []), ...names];
}

function describe(span, shown) {
  const machine = shop.machines[span.row];
  const job = shop.jobs[span.job];
  const title = { work: job, setup: `Setup for ${job}`, standby: "Standby", off: "Switched off" }[span.state];
  const length = span.end - span.start;
  const energy = (length * span.power) / UNITS_PER_HOUR;
  const about = span.state === "work" ? shownJobCells(shown.plan, span.job) : [];
  return [
    title,
    `${machine.name}, ${shop.stages[machine.stage]}`,
    span.mode && `mode: ${span.mode}`,
    `${moment(span.start)} to ${moment(span.end)} (${duration(tidy(length))})`,
    span.state === "off"
      ? `energy ${amount(machine.switchEnergy, "energy")} to switch off and on`
      : `power ${amount(span.power, "power")}, energy ${amount(energy, "energy")}`,
    span.remark,
    ...about.map((cell, n) => cell !== null && `${shop.about.titles[n]}: ${cell}`),
    span.state === "work" && !span.resumes && new Visit(shown, span.row, span.job).why().words,
  ];
}
