// Tables on the page and as CSV. The files are those of io/plans.py, with the marks of io/guards.py.

const FORMULA = String.raw`[=+\-@＝＋－＠].+`;
const NUMBER_OR_DATE = String.raw`(?!(?:0|[1-9]\p{Nd}{0,10})$)\.?\p{Nd}[\p{Nd}.,:/\-e+% ]*`;
const AT_RISK = new RegExp(`^'*(?:${FORMULA}|${NUMBER_OR_DATE}|true|false)$`, "isu");

function guarded(text) {
  let inner = text;
  while (inner.length > 1 && inner.startsWith("'") && inner.endsWith("'")) inner = inner.slice(1, -1);
  if (/^\p{White_Space}|\p{White_Space}$/u.test(inner)) text = `'${text}'`;
  return AT_RISK.test(text) ? `'${text}` : text;
}

function timeHeadings(...titles) {
  return [
    ...titles.map((title) => heading(title, "time")),
    ...(shop.clock ? titles.map((title) => `${title} clock`) : []),
  ];
}

function timeCells(...times) {
  return [...times, ...(shop.clock ? times.map((time) => (time === null ? null : clockAt(time))) : [])];
}

function planRows(lines) {
  const works = lines.flat().filter((span) => span.state === "work");
  const rows = works
    .sort((a, b) => a.job - b.job)
    .map(({ job, row, start, end }) => {
      const { name, stage } = shop.machines[row];
      return [...[shop.jobs[job], shop.stages[stage], name].map(guarded), ...timeCells(start, end)];
    });
  return [["job", "stage", "machine", ...timeHeadings("start", "end")], ...rows];
}

/** What to do at one machine: [action, job, from, until]. */
function actions(spans) {
  if (!spans.length) return [["not used", null, null, null]];
  const steps = spans.flatMap(({ state, job, start, end }) =>
    state === "off"
      ? [
          ["switch off", null, start, end],
          ["switch on", null, end, null],
        ]
      : [[state, shop.jobs[job] ?? null, start, end]],
  );
  return [["switch on", null, spans[0].start, null], ...steps, ["switch off", null, spans.at(-1).end, null]];
}

function machineRows(lines) {
  const rows = lines.flatMap((spans, row) =>
    actions(spans).map(([action, job, ...times]) => [
      guarded(shop.machines[row].name),
      action,
      job && guarded(job),
      ...timeCells(...times),
    ]),
  );
  return [["machine", "action", "job", ...timeHeadings("from", "until")], ...rows];
}

function download(name, rows) {
  const field = (cell) => (/[",]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : (cell ?? ""));
  const text = rows.map((row) => `${row.map(field).join(",")}\r\n`).join("");
  const href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function fillTable(table, [header, ...rows]) {
  table.replaceChildren();
  const top = add(add(table, "thead"), "tr");
  for (const title of header) add(top, "th", { scope: "col" }, title);
  const body = add(table, "tbody");
  for (const row of rows) {
    const line = add(body, "tr");
    for (const cell of row) add(line, "td", {}, cell ?? "");
  }
}

/** Filled only while open: a large shop has tens of thousands of rows. */
function showMachineLists(lines) {
  const lists = byId("machine-lists");
  lists.replaceChildren();
  if (!byId("lists").open) return;
  const when = (time) => (time === null ? "" : moment(time));
  lines.forEach((spans, row) => {
    const { name, stage } = shop.machines[row];
    const rows = actions(spans).map(([action, job, from, until]) => [action, job, when(from), when(until)]);
    const table = add(lists, "table");
    fillTable(table, [["action", "job", "from", "until"], ...rows]);
    table.createCaption().textContent = `${name}, ${shop.stages[stage]}`;
  });
}
