// Two plans side by side: their figures, and the jobs that fare differently.

function signed(change, dimension) {
  const size = figure(Math.abs(change), dimension);
  return change ? `${change > 0 ? "+" : "−"}${size}` : "same";
}

/** The plans that matter come first in the list. */
function listPlans(select) {
  const [, ...rows] = shop.frontTable;
  const offer = (parent, number, words) => add(parent, "option", { value: number }, `Plan ${number + 1}: ${words.join(", ")}`);
  const marked = Object.entries(shop.labels);
  for (const [number, labels] of marked) offer(select, Number(number), labels);
  if (marked.length === rows.length) return;
  const all = add(select, "optgroup", { label: "All plans" });
  rows.forEach((row, number) => offer(all, number, row.slice(1, 3)));
}

function showComparison(one, other) {
  byId("comparison").hidden = !other;
  if (!other) return;
  const names = [one, other].map(({ number }) => `plan ${number + 1}`);
  byId("comparison-name").textContent = `Plan ${one.number + 1} against ${names[1]}`;
  const withUnitKept = (cell) => String(cell).replace(/(\d) (?=\p{L})/gu, "$1\u00a0"); // on one line with its number
  const figures = comparedFigures(one.plan, other.plan).map((row) => row.map(withUnitKept));
  fillTable(byId("compared-figures"), [["", ...names, "difference"], ...figures]);

  const machinesOf = ({ routes }, job) => [...new Set(routes[job].map(({ row }) => shop.machines[row].name))];
  const changes = shop.jobs.map((_, job) => {
    const ends = [one, other].map(({ routes }) => routes[job].at(-1).end);
    const [own, others] = [one, other].map((shown) => machinesOf(shown, job));
    const swaps = own.flatMap((name, n) => (name === others[n] ? [] : [`${name}, not ${others[n]}`]));
    return { job, ends, later: tidy(ends[0] - ends[1]), swaps };
  });
  const count = (test) => changes.filter(test).length;
  byId("compared-moves").textContent =
    `Jobs that end later in ${names[0]}: ${count(({ later }) => later > 0)}. Earlier: ${count(({ later }) => later < 0)}. ` +
    `Jobs that use another machine: ${count(({ swaps }) => swaps.length)}.`;
  const rows = changes
    .filter(({ later, swaps }) => later || swaps.length)
    .sort((a, b) => Math.abs(b.later) - Math.abs(a.later))
    .map(({ job, ends, later, swaps }) => {
      const cells = [one, other].map(({ plan }, n) => moment(ends[n]) + (job in plan.late ? ", late" : ""));
      return [shop.jobs[job], signed(later, "time"), ...cells, swaps.join("; ")];
    });
  const header = ["job", "difference", ...names.map((name) => `ends in ${name}`), `machines in ${names[0]}`];
  fillTable(byId("compared-jobs"), [header, ...rows]);
  byId("compared-jobs").hidden = !rows.length;
}

function comparedFigures(...plans) {
  const rows = Object.entries(shop.figures).map(([name, dimension]) => {
    const [own, other] = plans.map(({ values }) => values[name]);
    const change = tidy(own - other);
    const share = change && other > 0 ? ` (${change > 0 ? "+" : "−"}${Math.abs((100 * change) / other).toFixed(1)}%)` : "";
    return [name, figure(own, dimension), figure(other, dimension), signed(change, dimension) + share];
  });
  if (shop.clock) rows.push(["ends", ...plans.map(({ values }) => moment(values.makespan)), ""]);
  const late = plans.map((plan) => lateJobs(plan).length);
  if (shop.about.tellsLateness) rows.push(["late jobs", ...late, signed(late[0] - late[1])]);
  return rows;
}
