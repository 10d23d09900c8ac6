// The data that page.py wrote, and its figures in words.

const shop = JSON.parse(document.getElementById("data").textContent);
const TERMS = Object.keys(shop.colours.terms);
const STATES = { "-1": "off", "-2": "standby", "-3": "setup" };

/** Each machine's spans. A setup belongs to the job that follows it. */
function spansOf(plan) {
  return plan.lines.map((line, row) => {
    const machine = shop.machines[row];
    const spans = [];
    for (let at = 1; at < line.length; at += 2) {
      const state = STATES[line[at]] ?? "work";
      const job = state === "work" ? line[at] : state === "setup" ? line[at + 2] : null;
      const power = state === "work" ? machine.workPower[job] : machine.power[state];
      spans.push({ row, state, job, power, start: line[at - 1], end: line[at + 1] });
    }
    return spans;
  });
}

function rounded(value, places) {
  return String(Number(value.toFixed(places)));
}

function amount(value, dimension) {
  const size = Math.abs(value);
  const places = dimension === "time" || size < 0.001 ? 9 : size < 0.1 ? 6 : size < 1 ? 3 : 2;
  return `${rounded(Number(value.toPrecision(15)), places)} ${shop.units[dimension]}`.trim();
}

function heading(title, dimension) {
  return shop.units[dimension] ? `${title} (${shop.units[dimension]})` : title;
}

/** "2027-01-04 06:00:00". Reckoned in UTC, so that the reader's time zone has no say. */
function clockAt(time) {
  const date = new Date(Date.parse(shop.clock.start) + 1000 * Math.round(time * shop.clock.secondsPerUnit));
  return date.toISOString().slice(0, 19).replace("T", " ");
}

function moment(time) {
  return shop.clock ? clockAt(time).replace(/:00$/, "") : amount(time, "time");
}
