// The shop's clock. Its changes come with the data, so the reader's own time zone has no say.

const [DAY, WEEK] = [86400, 604800];
const A_MONDAY = 4 * DAY; // 5 January 1970

function multiples(least, most, step, origin = 0) {
  const first = Math.ceil((least - origin) / step - 1e-9);
  const count = Math.floor((most - origin) / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, n) => origin + (first + n) * step);
}

/** A date whose UTC fields are the clock's reading. */
function readingAt(time) {
  const { start, secondsPerUnit, shifts } = shop.clock;
  const second = Math.round(time * secondsPerUnit);
  const [, shift] = shifts.findLast(([from]) => from <= second) ?? shifts[0];
  return new Date(Date.parse(start) + 1000 * (second + shift));
}

/** "2027-01-04 06:00:00". */
function clockAt(time) {
  return readingAt(time).toISOString().slice(0, 19).replace("T", " ");
}

function moment(time) {
  return shop.clock ? clockAt(time).replace(/:00$/, "") : amount(time, "time");
}

/** Round readings along an axis, each with its label. Steps of a week or more fall on Mondays. */
function clockTicks(axis) {
  const { start, secondsPerUnit, shifts, weekdays } = shop.clock;
  const isShort = weekdays && axis.to < NARROW - 60;
  const [low, high] = [axis.least, axis.most].map((time) => time * secondsPerUnit);
  const least = ((high - low) * (isShort ? 48 : weekdays ? 95 : 80)) / (axis.to - axis.from);
  const step = shop.timeSteps.find((seconds) => seconds >= least) ?? Math.ceil(least / WEEK) * WEEK;
  const seconds = shifts.flatMap(([from, shift], n) => {
    const until = (shifts[n + 1]?.[0] ?? Infinity) - 1;
    const monday = (A_MONDAY - Date.parse(start) / 1000 - shift) % step;
    return multiples(Math.max(from, low), Math.min(until, high), step, monday);
  });
  return seconds
    .filter((second, n) => n === 0 || second - seconds[n - 1] > step / 2)
    .map((second) => {
      const time = second / secondsPerUnit;
      const [day, hour] = clockAt(time).split(" ");
      const shown = isShort ? Number(day.slice(8)) : day;
      const date = weekdays ? `${weekdays[(readingAt(time).getUTCDay() + 6) % 7]} ${shown}` : day;
      return [time, hour === "00:00:00" ? date : hour.slice(0, step < 60 ? 8 : 5)];
    });
}
