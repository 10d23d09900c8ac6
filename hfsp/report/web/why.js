// Why an operation starts when it does. It is worked out on demand, as a large result has a million starts.
// The question is always what would happen if this one operation began earlier, and all else stayed.

const sumOf = (values) => values.reduce((total, value) => total + value, 0);
const lengthOf = (spans) => tidy(sumOf(spans.map(({ start, end }) => end - start)));

/** A job's visit to one machine. `shown` is a plan with its lines and routes. */
class Visit {
  constructor(shown, row, job) {
    const [line, route] = [shown.lines[row], shown.routes[job]];
    Object.assign(this, { shown, row, job, machine: shop.machines[row], hours: new OpenHours(row) });
    this.setup = line.filter((span) => span.job === job && span.state === "setup");
    this.work = line.filter((span) => span.job === job && span.state === "work");
    this.start = this.work[0].start;
    this.before = line.findLast((span) => span.state === "work" && span.start < this.start);
    this.previous = route.findLast((span) => span.row < row);
    this.next = route.find((span) => span.row > row);
  }

  /** `cause` names the kind of reason. A start that could be earlier has `earliest`, and perhaps `saving`. */
  why() {
    if (this.machine.pinned.includes(this.job)) return { cause: "pin", words: "It is pinned to this time." };
    if (!shop.hasAllShifts) return { cause: "unknown", words: "The shifts are too many to say why it starts then." };
    const [job, machine] = [this.jobReady(), this.machineReady()];
    const ready = machine.time > job.time ? machine : job;
    const earliest = this.hours.firstStart(ready.time, lengthOf(this.work), this.machine.atBreaks);
    if (earliest < this.start) return { earliest, ...this.whyNotAt(earliest) };
    return ready.time < this.start ? this.calendarReason(ready.time) : ready;
  }

  jobReady() {
    if (!this.previous) {
      const time = shop.releases[this.job] ?? 0;
      return { time, cause: "release", words: time ? "It starts as the job is released." : "It starts as the plan begins." };
    }
    const { row, end } = this.previous;
    const transport = shop.stageRules[this.machine.stage].transport;
    const way = transport ? `, and the transport takes ${duration(transport)}` : "";
    const words = `It waits for its previous stage: the job is done on ${shop.machines[row].name} at ${moment(end)}${way}.`;
    return { time: tidy(end + transport), cause: "previous stage", words };
  }

  machineReady() {
    const { before, row, machine } = this;
    const holds = [
      [0, "it is free from the start"],
      [machine.availableFrom, `it is available from ${moment(machine.availableFrom)}`],
      [shop.now, `nothing new may begin before now, ${moment(shop.now)}`],
    ];
    if (before) {
      const leaves = this.shown.plan.blocked.find(([on, job]) => on === row && job === before.job)?.[3];
      const verb = leaves ? "blocks it until" : "is done there at";
      holds.push([leaves ?? before.end, `${shop.jobs[before.job]} ${verb} ${moment(leaves ?? before.end)}`]);
    }
    const [free, why] = holds.reduce((latest, hold) => (hold[0] > latest[0] ? hold : latest));
    const setup = lengthOf(this.setup);
    const time = setup ? this.hours.after(free, setup).at(-1)[1] : free;
    const then = setup ? `, and the setup takes ${duration(setup)}` : "";
    return { time, cause: "machine", words: `It waits for its machine: ${why}${then}.` };
  }

  calendarReason(ready) {
    const since = `Job and machine are ready at ${moment(ready)}`;
    if (this.hours.firstStart(ready, 0, "pause") < this.start) {
      const next = this.machine.atBreaks === "fit" ? "the next break" : "the downtime";
      return { cause: "fit", words: `${since}, but the work cannot pause, and does not fit in before ${next}.` };
    }
    if (this.hours.downtime.some(([, end]) => end === this.start)) {
      return { cause: "downtime", words: `It waits for the end of the downtime. ${since}.` };
    }
    return { cause: "shift", words: `It waits for the next shift. ${since}, when the machine is closed.` };
  }

  whyNotAt(time) {
    const { machine, next } = this;
    const length = lengthOf(this.work);
    const pieces = machine.atBreaks === "pause" ? this.hours.after(time, length) : [[time, tidy(time + length)]];
    const earlier = `a start at ${moment(time)}`;
    const stage = next && shop.machines[next.row].stage;
    const { transport, maxWait } = shop.stageRules[stage] ?? {};
    if (next && maxWait !== null && tidy(next.start - transport - pieces.at(-1)[1]) > maxWait) {
      const words = `It is held back: after ${earlier}, the job would wait too long before ${shop.stages[stage]}.`;
      return { cause: "waiting limit", words };
    }
    const crew = this.shown.plan.crews.find(({ name }) => name === machine.crew);
    if (crew && this.peak(pieces, ({ row }) => Number(shop.machines[row].crew === crew.name)) > crew.limit) {
      return { cause: "crew", words: `It waits for its crew: ${earlier} would need more of ${crew.name} than there are.` };
    }
    if (shop.powerLimit && this.peak(pieces, ({ power }) => power) > shop.powerLimit[0]) {
      return { cause: "power limit", words: `It waits for power: ${earlier} would exceed the power limit.` };
    }
    return this.savingAgainst(pieces, earlier);
  }

  /** The most that all running work would take at once, if this work were done in `pieces`. */
  peak(pieces, takes) {
    const others = this.shown.lines.flat().filter((span) => span.state === "work" && !this.work.includes(span));
    const loads = pieces.flatMap(([from, to]) => {
      const running = others.filter(({ start, end }) => start < to && from < end);
      const times = [from, ...running.map(({ start }) => Math.max(start, from))];
      return times.map((time) => sumOf(running.filter(({ start, end }) => start <= time && time < end).map(takes)));
    });
    return tidy(Math.max(...loads) + takes(this.work[0]));
  }

  savingAgainst(pieces, earlier) {
    const { noun, dimension, rates } = shop.second;
    const curve = rates ? shop.rates.find(({ name }) => name === rates) : { times: [0], values: [1] };
    if (!curve) return { cause: "slack", words: `The rules would allow ${earlier}.` };
    const { shown, machine, job } = this;
    const busy = shown.lines[this.row].filter((span) => span.job !== null);
    const moved = [
      ...busy.filter((span) => span.job !== job),
      ...this.hours.before(pieces[0][0], lengthOf(this.setup)).map(([start, end]) => ({ ...this.setup[0], start, end })),
      ...pieces.map(([start, end]) => ({ ...this.work[0], start, end })),
    ].sort((a, b) => a.start - b.start);
    const otherEnds = shown.lines.filter((_, row) => row !== this.row).map((line) => line.at(-1)?.end ?? 0);
    const total = (spans) =>
      machineTotal(machine, spans, curve) + drawn(curve, shop.basePower, 0, Math.max(spans.at(-1).end, ...otherEnds));
    const saving = Number((total(moved) - total(busy)).toFixed(6));
    const size = parseFloat(amount(saving, dimension)) ? amount(Math.abs(saving), dimension) : "a little";
    if (saving > 0) {
      const more = { energy: `use ${size} more energy`, cost: `cost ${size} more`, carbon: `cause ${size} more carbon` };
      return { cause: "saving", saving, words: `It waits on purpose: ${earlier} would ${more[noun]}.` };
    }
    const effect = saving ? `lower the ${noun} by ${size}` : `not change the ${noun}`;
    return { cause: "slack", saving, words: `Nothing holds it back: ${earlier} is possible, and would ${effect}.` };
  }
}

/** What a power counts for from one time to another, by a curve of prices or carbon. */
function drawn({ times, values }, power, from, to) {
  let area = 0;
  for (let step = stepAt(times, from); times[step] < to; step++) {
    area += values[step] * (Math.min(to, times[step + 1] ?? to) - Math.max(from, times[step]));
  }
  return (power * area) / UNITS_PER_HOUR;
}

/** The same for all that a machine does, given its work and setups in order. */
function machineTotal(machine, busy, curve) {
  const rateAt = (time) => curve.values[stepAt(curve.times, time)];
  const parts = busy.map(({ start, end, power }, n) => {
    const idleFrom = busy[n - 1]?.end ?? start;
    const gap = tidy(start - idleFrom);
    const mayBeOff = gap > 0 && machine.switchEnergy !== null && gap >= machine.minOffTime;
    const standby = drawn(curve, machine.power.standby, idleFrom, start);
    return drawn(curve, power, start, end) + Math.min(standby, mayBeOff ? machine.switchEnergy * rateAt(start) : standby);
  });
  return machine.startupEnergy * rateAt(busy[0].start) + sumOf(parts);
}
