// The data that page_data.py wrote, and its figures in words.

const shop = JSON.parse(document.getElementById("data").textContent);
const TERMS = Object.keys(shop.colours.terms);
const STATES = { "-1": "off", "-2": "standby", "-3": "setup" };

const SECONDS = { d: 86400, h: 3600, min: 60, s: 1 };
const UNITS_PER_HOUR = SECONDS.h / (SECONDS[shop.units.time] ?? SECONDS.h);

/** A plan with what the charts and lists need of it. */
function unpacked(number) {
  const plan = shop.plans[number];
  const lines = spansOf(plan);
  return { number, plan, lines, routes: routesOf(lines) };
}

/** Each machine's spans. A setup belongs to the job that follows it; `resumes` is the piece before a pause. */
function spansOf(plan) {
  return plan.lines.map((line, row) => {
    const machine = shop.machines[row];
    const spans = [];
    let [setups, lastWork] = [[], null];
    for (let at = 1; at < line.length; at += 2) {
      const state = STATES[line[at]] ?? "work";
      const job = state === "work" ? line[at] : null;
      const mode = plan.modes[row][job] ?? null;
      const powers = state === "work" ? machine.workPower[job] : machine.power[state];
      const power = mode === null ? powers : powers[mode];
      const remark = shop.remarks[plan.remarks[row][spans.length]] ?? "";
      const span = { row, state, job, mode, power, remark, start: line[at - 1], end: line[at + 1] };
      spans.push(span);
      if (state === "setup") setups.push(span);
      if (state !== "work") continue;
      for (const setup of setups) Object.assign(setup, { job, mode });
      if (lastWork?.job === job) span.resumes = lastWork;
      [setups, lastWork] = [[], span];
    }
    return spans;
  });
}

/** Each job's pieces of work, stage by stage. */
function routesOf(lines) {
  const routes = shop.jobs.map(() => []);
  for (const span of lines.flat()) if (span.state === "work") routes[span.job].push(span);
  return routes;
}

function amount(value, dimension) {
  const [, places] = shop.places[dimension].find(([below]) => below === null || Math.abs(value) < below);
  const rounded = Number(value.toPrecision(15)).toFixed(places);
  return `${dimension === "money" ? rounded : Number(rounded)} ${shop.units[dimension]}`.trim();
}

/** "2 d 6 h 10 min", as `duration` in shop/units.py. */
function duration(time) {
  let seconds = Math.round(time * SECONDS[shop.units.time]);
  if (!(seconds > 0) || (shop.units.time === "s" && seconds !== time)) return amount(time, "time");
  const parts = Object.entries(SECONDS).map(([unit, size]) => {
    const count = Math.floor(seconds / size);
    seconds %= size;
    return count && `${count} ${unit}`;
  });
  return parts.filter(Boolean).join(" ");
}

/** Without a dimension, a count. */
function figure(value, dimension) {
  return dimension === "time" ? duration(value) : dimension ? amount(value, dimension) : String(value);
}

function heading(title, dimension) {
  return shop.units[dimension] ? `${title} (${shop.units[dimension]})` : title;
}

/** What the lists say of a job beyond its name: its dates, its lateness in a plan, and its details. */
function jobCells(plan, job, date, lateness) {
  const { dates, tellsLateness, cells } = shop.about;
  const own = cells[job] ?? [];
  return own.map((cell, n) => {
    if (n < dates) return cell === null ? null : date(cell);
    if (n === dates && tellsLateness) return plan.late[job] ? lateness(...plan.late[job]) : null;
    return cell;
  });
}

function shownJobCells(plan, job) {
  const date = (cell) => (shop.clock ? cell.replace(/:00$/, "") : amount(cell, "time"));
  return jobCells(plan, job, date, (_, words) => words);
}
