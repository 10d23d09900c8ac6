// The chosen plan, the one that it is compared with, and the controls that change them.

let [chosen, compared, found] = [null, null, []];
const punctual = shop.plans.findLastIndex((plan) => !lateJobs(plan).length);
const front = new Front(byId("front"), choose);
const power = new Power(byId("power"));
const gantt = new Gantt(byId("gantt"), { onView: followView, onSelect: selectJob });
const otherGantt = new Gantt(byId("other-gantt"), { onView: followView, onSelect: selectJob });
const ganttCharts = () => (compared ? [gantt, otherGantt] : [gantt]);

function choose(number) {
  const plan = shop.plans[number];
  if (!plan) return;
  chosen = unpacked(number);
  const name = `Plan ${number + 1} of ${shop.plans.length}`;
  const labels = [...(shop.labels[number] ?? []), ...(plan.proven ? ["proven optimal"] : [])];
  byId("plan-name").textContent = [name, ...labels].join(", ");
  byId("schedule-of").textContent = `${shop.name}, ${name.toLowerCase()}: ${plan.figures}`;
  byId("figures").replaceChildren();
  for (const part of plan.figures.split(/(?<=, )/)) add(byId("figures"), "span", {}, part);
  byId("trade").textContent = plan.trade;
  byId("advice").hidden = number !== shop.recommended;
  byId("plan-gap").textContent = plan.gap;
  Object.assign(byId("lateness"), { textContent: plan.lateness, className: lateJobs(plan).length ? "late" : "" });
  byId("faster").ariaDisabled = number === 0;
  byId("thriftier").ariaDisabled = number === shop.plans.length - 1;
  [...byId("front-table").tBodies[0].rows].forEach((row, n) => row.classList.toggle("chosen", n === number));
  power.load(plan, chosen.lines);
  showBoth();
  showTerms(plan);
  showEnergyByMachine(plan);
  showJobs(chosen);
  showMachineLists(chosen);
  showRoute(chosen, found);
}

function compareWith(value) {
  compared = value === "" ? null : unpacked(Number(value));
  showBoth();
}

/** All that the compared plan has a part in. The two Gantt charts share their time axis. */
function showBoth() {
  const both = compared ? [chosen, compared] : [chosen];
  byId("other-schedule").hidden = !compared;
  if (compared) byId("other-name").textContent = `Plan ${compared.number + 1}: ${compared.plan.figures}`;
  const whole = Math.max(...both.map(({ plan }) => plan.viewEnd));
  ganttCharts().forEach((chart, n) => chart.load(both[n], whole));
  fillLegend("gantt-legend", new Map(ganttCharts().flatMap((chart) => chart.legend())));
  gantt.view(0, whole);
  front.show(chosen.number, compared?.number);
  showComparison(chosen, compared);
}

function followView(leader) {
  for (const chart of ganttCharts()) if (chart !== leader) chart.follow(leader);
  power.show(gantt.x);
}

function search(query) {
  found = jobsMatching(query);
  otherGantt.found = gantt.found = found;
  const routes = found.flatMap((job) => chosen.routes[job]);
  if (found.length && !routes.some((span) => gantt.sees(span))) gantt.reveal(routes[0]);
  for (const chart of ganttCharts()) chart.mark();
  showMatches(query, found, goToJob);
  showRoute(chosen, found);
}

function selectJob(job) {
  search((byId("find").value = shop.jobs[job]));
}

function goToJob(job) {
  selectJob(job);
  byId("route").scrollIntoView({ block: "nearest" });
}

/** A click on a job's row finds it in the Gantt chart. */
function findRow(event) {
  const name = event.target.closest("tbody tr")?.cells[0].textContent;
  if (name === undefined) return;
  goToJob(shop.jobs.indexOf(name));
  byId("gantt").scrollIntoView({ block: "nearest" });
}

function redraw(printing) {
  medium.printing = printing;
  front.show(chosen.number, compared?.number);
  gantt.view(gantt.start, gantt.length);
}

const clicks = {
  faster: () => choose(chosen.number - 1),
  recommended: () => choose(shop.recommended),
  thriftier: () => choose(chosen.number + 1),
  punctual: () => choose(punctual),
  "download-plan": () => download(`plan-${chosen.number + 1}.csv`, planRows(chosen)),
  "download-lists": () => download(`plan-${chosen.number + 1}-machines.csv`, machineRows(chosen)),
  print: () => print(),
  earlier: () => gantt.pan(-0.5),
  later: () => gantt.pan(0.5),
  "zoom-in": () => gantt.zoom(0.5),
  "zoom-out": () => gantt.zoom(2),
  "zoom-all": () => gantt.zoom(Infinity),
  "late-table": findRow,
  "job-table": findRow,
  "compared-jobs": findRow,
  "front-table": (event) => choose(event.target.closest("tbody tr")?.sectionRowIndex),
};
for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener("click", action);
byId("find").addEventListener("input", (event) => search(event.target.value));
onKeys(byId("find"), { Enter: () => found.length && goToJob(found[0]) });
byId("compare").addEventListener("change", (event) => compareWith(event.target.value));
byId("lists").addEventListener("toggle", () => showMachineLists(chosen));
byId("jobs").addEventListener("toggle", () => showJobs(chosen));
addEventListener("touchmove", hideTip, { passive: true }); // a finger that scrolls leaves no tip behind
addEventListener("resize", () => redraw(medium.printing));
addEventListener("beforeprint", () => redraw(true));
addEventListener("afterprint", () => redraw(false));

for (const section of document.querySelectorAll(".energy")) section.hidden = !shop.plans[0].values.energy;
byId("power").parentElement.hidden &&= !shop.plans[0].crews.length;
byId("bills").hidden = !shop.plans[0].bill;
byId("jobs").hidden = !shop.about.headings.length;
byId("punctual").hidden = [-1, shop.recommended].includes(punctual) || !shop.plans.some((plan) => lateJobs(plan).length);
byId("choices").hidden = shop.plans.length < 2;
listPlans(byId("compare"));
fillTable(byId("front-table"), shop.frontTable);
choose(shop.recommended);
redraw(false); // the page may have gained a scroll bar
