// What the calendar adds to the Gantt chart: closed time, downtime, due dates, deadlines and the present.

const DATES_HEIGHT = 24;
const DATE_NAMES = { due: "due date", missed: "due date missed", deadline: "deadline" };
const MOST_JOBS_IN_TIP = 12;

function drawNowAndHorizon(svg, x, top, bottom) {
  for (const name of ["now", "horizon"]) {
    const time = shop[name];
    if (time && time >= x.least && time <= x.most) draw(svg, "path", { class: name, d: `M${x(time)} ${top}V${bottom}` });
  }
}

class Calendar {
  /** A date that was missed before time 0 stands at 0. */
  constructor(gantt, plan) {
    Object.assign(this, { gantt, plan });
    this.dates = shop.dates
      .filter(([, , time]) => time <= plan.viewEnd)
      .map(([kind, job, time]) => ({
        kind: kind === "due" && job in plan.late ? "missed" : kind,
        job,
        time: Math.max(time, 0),
      }));
    this.height = this.dates.length ? DATES_HEIGHT : 0;
  }

  legend() {
    const end = this.plan.viewEnd;
    const occurs = (kind) => shop.calendars.some((calendar) => calendar[kind][0]?.[0] < end);
    return [
      ...["closed", "downtime"].filter(occurs).map((kind) => [kind, kind]),
      ...Object.entries(DATE_NAMES)
        .filter(([kind]) => this.dates.some((date) => date.kind === kind))
        .map(([kind, name]) => [name, kind]),
      ...["now", "horizon"].filter((name) => shop[name] && shop[name] <= end).map((name) => [name, name]),
    ];
  }

  shade() {
    const { gantt } = this;
    const tile = { id: "cross", width: 6, height: 6, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" };
    draw(draw(gantt.svg, "pattern", tile), "rect", { class: "cross", width: 6, height: 6 });
    for (const kind of ["closed", "downtime"]) {
      const boxes = shop.calendars.flatMap(({ firstRow, rows, [kind]: stretches }) =>
        stretches
          .map(([start, end]) => ({ start, end, row: firstRow + (rows - 1) / 2 }))
          .filter((stretch) => gantt.sees(stretch))
          .map((stretch) => gantt.box(stretch, rows)),
      );
      if (boxes.length) draw(gantt.svg, "path", { class: kind, d: boxes.join("") });
    }
  }

  /** In a row above the machines. A missed date covers one that is met at the same time. */
  markDates() {
    const { svg, x } = this.gantt;
    if (this.height) draw(svg, "text", { class: "end muted", x: x.from - 8, y: DATES_HEIGHT / 2 }, "due");
    for (const kind of Object.keys(DATE_NAMES)) {
      const places = new Set(this.seen().filter((date) => date.kind === kind).map(({ time }) => Math.round(x(time))));
      const shape = (at) => (kind === "deadline" ? `M${at - 4} 2h8v8h-8z` : `M${at - 5} 12h10l-5 10z`);
      if (places.size) draw(svg, "path", { class: kind, d: [...places].map(shape).join("") });
    }
  }

  seen() {
    const { x } = this.gantt;
    return this.dates.filter(({ time }) => time >= x.least && time <= x.most);
  }

  /** A path with a line through the chart at each date of a job. */
  linesOf(job) {
    const { x, top, bottom } = this.gantt;
    const own = this.seen().filter((date) => date.job === job);
    return own.map(({ time }) => `M${x(time)} ${top}V${bottom}`).join("");
  }

  /** The lines of a tip for a place where there is no bar, or null. */
  describe(row, time) {
    if (row < 0) return this.describeDates(time);
    const calendar = shop.calendars.find(({ firstRow, rows }) => firstRow <= row && row < firstRow + rows);
    for (const [kind, title] of Object.entries({ downtime: "Downtime", closed: "Closed" })) {
      const stretch = calendar?.[kind].find(([start, end]) => start <= time && time < end);
      if (!stretch) continue;
      const [from, to] = stretch.map(moment);
      const cut = stretch[1] >= shop.calendarsEnd;
      return [title, shop.machines[row].name, cut ? `from ${from}` : `${from} to ${to}`];
    }
    return null;
  }

  describeDates(time) {
    const { x } = this.gantt;
    const near = this.seen().filter((date) => Math.abs(x(date.time) - x(time)) <= 6);
    if (!near.length) return null;
    const lines = near.slice(0, MOST_JOBS_IN_TIP).map(({ kind, job, time: at }) => {
      const late = kind === "missed" ? `, late by ${this.plan.late[job][1]}` : "";
      const when = at ? moment(at) : "before the start";
      return `${shop.jobs[job]}: ${kind === "deadline" ? kind : "due"} ${when}${late}`;
    });
    return ["Dates", ...lines, near.length > lines.length && `and ${near.length - lines.length} more`];
  }
}
