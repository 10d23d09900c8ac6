// When a machine is open, from the stretches that the charts shade.

/** Without the noise of adding floats. A shop's times have at most nine decimals. */
const tidy = (time) => Number(time.toFixed(9));

class OpenHours {
  constructor(row) {
    const own = shop.calendars.find(({ firstRow, rows }) => firstRow <= row && row < firstRow + rows);
    this.downtime = own?.downtime ?? [];
    this.closed = [...(own?.closed ?? []), ...this.downtime].sort(([a], [b]) => a - b);
    let from = 0;
    this.open = [...this.closed, [Infinity, Infinity]].flatMap(([start, end]) => {
      const stretch = from < start ? [[from, start]] : [];
      from = Math.max(from, end);
      return stretch;
    });
  }

  /** The first `length` of open time from a time on. */
  after(time, length) {
    const pieces = [];
    for (const [from, to] of this.open) {
      const start = Math.max(from, time);
      if (start >= to || length <= 0) continue;
      pieces.push([start, Math.min(to, tidy(start + length))]);
      length = tidy(length - (pieces.at(-1)[1] - start));
    }
    return pieces;
  }

  /** The last `length` of open time before a time. */
  before(time, length) {
    const pieces = [];
    for (const [from, to] of [...this.open].reverse()) {
      const end = Math.min(to, time);
      if (end <= from || length <= 0) continue;
      pieces.unshift([Math.max(from, tidy(end - length)), end]);
      length = tidy(length - (end - pieces[0][0]));
    }
    return pieces;
  }

  /** From a time on, the first at which work of this length may start. */
  firstStart(time, length, atBreaks) {
    for (const [from, to] of this.open) {
      const start = Math.max(from, time);
      const end = tidy(start + length);
      const meetsDowntime = this.downtime.some(([down, up]) => down < end && start < up);
      if (start < to && { pause: true, fit: end <= to, run: !meetsDowntime }[atBreaks]) return start;
    }
  }
}
