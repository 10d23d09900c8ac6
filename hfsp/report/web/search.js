// Find jobs by a part of their name or details, and tell the route of one.

const MOST_MATCHES_NAMED = 24;

/** Without regard to case, accents and the width of letters. */
const folded = (text) => String(text).normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

/** A whole name finds that job alone. Details, such as the customer, count only if no name fits. */
function jobsMatching(query) {
  const part = folded(query).trim();
  if (shop.jobs.includes(query)) return [shop.jobs.indexOf(query)];
  if (!part) return [];
  const { cells, dates, tellsLateness } = shop.about;
  const having = (textsOf) =>
    [...shop.jobs.keys()].filter((job) => textsOf(job).some((text) => text !== null && folded(text).includes(part)));
  const byName = having((job) => [shop.jobs[job]]);
  return byName.length ? byName : having((job) => cells[job]?.slice(dates + Number(tellsLateness)) ?? []);
}

/** `select` is told the job whose button is pressed. */
function showMatches(query, jobs, select) {
  const matches = byId("matches");
  matches.replaceChildren();
  matches.hidden = shop.jobs.includes(query) || !query.trim();
  add(matches, "span", {}, jobs.length ? `${jobs.length} found:` : `No job fits “${query.trim()}”.`);
  for (const job of jobs.slice(0, MOST_MATCHES_NAMED)) {
    add(matches, "button", {}, shop.jobs[job]).addEventListener("click", () => select(job));
  }
  if (jobs.length > MOST_MATCHES_NAMED) add(matches, "span", {}, `and ${jobs.length - MOST_MATCHES_NAMED} more`);
}

function showRoute(shown, jobs) {
  const route = byId("route");
  route.replaceChildren();
  route.hidden = jobs.length !== 1;
  if (route.hidden) return;
  const [job] = jobs;
  const about = shownJobCells(shown.plan, job).map((cell, n) => cell !== null && `${shop.about.titles[n]}: ${cell}`);
  add(route, "h3", {}, `${shop.jobs[job]} in plan ${shown.number + 1}`);
  add(route, "p", { class: "note" }, about.filter(Boolean).join(" · "));
  const steps = add(route, "ol");
  for (const { row } of shown.routes[job].filter((span) => !span.resumes)) {
    const visit = new Visit(shown, row, job);
    const step = add(steps, "li");
    add(step, "strong", {}, `${visit.machine.name}, ${shop.stages[visit.machine.stage]}`);
    add(step, "span", {}, `${moment(visit.start)} to ${moment(visit.work.at(-1).end)}`);
    add(step, "span", { class: "why" }, visit.why().words);
  }
}
