// The chosen plan, and the controls that change it.

const chosen = { number: shop.knee, lines: [] };
const punctual = shop.plans.findLastIndex((plan) => !lateJobs(plan).length);
const front = new Front(byId("front"), choose);
const power = new Power(byId("power"));
const gantt = new Gantt(byId("gantt"), (timeAxis) => power.show(timeAxis));

function choose(number) {
  const plan = shop.plans[number];
  if (!plan) return;
  Object.assign(chosen, { number, plan, lines: spansOf(plan) });
  const name = `Plan ${number + 1} of ${shop.plans.length}`;
  byId("plan-name").textContent =
    name + (number === shop.knee && shop.plans.length > 1 ? ", recommended" : "") + (plan.proven ? ", proven optimal" : "");
  byId("schedule-of").textContent = `${shop.name}, ${name.toLowerCase()}: ${plan.figures}`;
  byId("figures").textContent = plan.figures;
  byId("trade").textContent = plan.trade;
  byId("plan-gap").textContent = plan.gap;
  Object.assign(byId("lateness"), { textContent: plan.lateness, className: lateJobs(plan).length ? "late" : "" });
  byId("faster").ariaDisabled = number === 0;
  byId("thriftier").ariaDisabled = number === shop.plans.length - 1;
  [...byId("front-table").tBodies[0].rows].forEach((row, n) => row.classList.toggle("chosen", n === number));
  front.show(number);
  power.load(plan, chosen.lines);
  gantt.show(plan, chosen.lines);
  showTerms(plan);
  showEnergyByMachine(plan);
  showJobs(chosen);
  showMachineLists(chosen);
}

/** A click on a job's row finds it in the Gantt chart. */
function findRow(event) {
  const name = event.target.closest("tbody tr")?.cells[0].textContent;
  if (name === undefined) return;
  gantt.find((byId("find").value = name));
  byId("gantt").scrollIntoView({ block: "nearest" });
}

function redraw(printing) {
  medium.printing = printing;
  front.show(chosen.number);
  gantt.redraw();
}

const clicks = {
  faster: () => choose(chosen.number - 1),
  knee: () => choose(shop.knee),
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
  "front-table": (event) => choose(event.target.closest("tbody tr")?.sectionRowIndex),
};
for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener("click", action);
byId("find").addEventListener("input", (event) => gantt.find(event.target.value));
byId("lists").addEventListener("toggle", () => showMachineLists(chosen));
byId("jobs").addEventListener("toggle", () => showJobs(chosen));
addEventListener("resize", () => redraw(medium.printing));
addEventListener("beforeprint", () => redraw(true));
addEventListener("afterprint", () => redraw(false));

for (const value of shop.jobs) add(byId("job-names"), "option", { value });
for (const section of document.querySelectorAll(".energy")) section.hidden = !shop.plans[0].energy;
byId("power").parentElement.hidden &&= !shop.plans[0].crews.length;
byId("bills").hidden = !shop.plans[0].bill;
byId("jobs").hidden = !shop.about.headings.length;
byId("punctual").hidden = punctual < 0 || !shop.plans.some((plan) => lateJobs(plan).length);
byId("knee").hidden = shop.plans.length < 3;
fillTable(byId("front-table"), shop.frontTable);
choose(shop.knee);
redraw(false); // the page may have gained a scroll bar
