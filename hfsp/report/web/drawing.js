// Elements, axes, legends and the tip. Text is only ever added as a text node, never as markup.

const PRINT_WIDTH = 1000;
const NARROW = 600; // pixels; a narrower chart has shorter dates, and no names of stages
const medium = { printing: false };
const byId = (id) => document.getElementById(id);

function attach(parent, element, attributes = {}, text = undefined) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

function add(parent, tag, attributes, text) {
  return attach(parent, document.createElement(tag), attributes, text);
}

function draw(parent, tag, attributes, text) {
  return attach(parent, document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, text);
}

/** Empty a chart, and return the width to draw in. */
function clear(svg, height, shareOfPage = 1) {
  const width = medium.printing ? PRINT_WIDTH * shareOfPage : Math.max(svg.clientWidth, 320);
  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  return width;
}

function pointerIn(svg, event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
}

function scale([least, most], [from, to]) {
  const place = (value) => from + ((value - least) / (most - least)) * (to - from);
  const valueAt = (pixel) => least + ((pixel - from) / (to - from)) * (most - least);
  return Object.assign(place, { least, most, from, to, valueAt });
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "11px system-ui, sans-serif";
const textWidth = (text) => ruler.measureText(text).width;

function shortened(text, room) {
  const letters = [...text];
  for (let kept = letters.length - 1; textWidth(text) > room && kept > 4; kept--) {
    text = `${letters.slice(0, kept - 4).join("")}…${letters.slice(-4).join("")}`;
  }
  return text;
}

/** Round values along an axis, at least `spacing` pixels apart, each with its label. */
function ticks(axis, spacing) {
  const least = ((axis.most - axis.least) * spacing) / Math.abs(axis.to - axis.from);
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= least);
  return multiples(axis.least, axis.most, step).map((value) => [value, String(Number(value.toPrecision(14)))]);
}

/** The same for a length of time, as "2 d 12 h". */
function durationTicks(axis, spacing) {
  const perUnit = SECONDS[shop.units.time];
  const least = ((axis.most - axis.least) * perUnit * spacing) / (axis.to - axis.from);
  const step = shop.timeSteps.find((seconds) => seconds >= least) ?? Math.ceil(least / WEEK) * WEEK;
  return multiples(Math.max(axis.least, 0), axis.most, step / perUnit).map((time) => [time, duration(tidy(time))]);
}

function drawBottomAxis(svg, x, marks, top, bottom, title) {
  for (const [value, label] of marks) {
    draw(svg, "path", { class: "grid", d: `M${x(value)} ${top}V${bottom + 3}` });
    draw(svg, "text", { class: "middle", x: x(value), y: bottom + 12 }, label);
  }
  draw(svg, "text", { class: "middle muted", x: (x.from + x.to) / 2, y: bottom + 28 }, title);
}

function drawTimeAxis(svg, x, top, bottom) {
  if (!shop.clock) return drawBottomAxis(svg, x, ticks(x, 70), top, bottom, heading("time", "time"));
  const title = ["clock time", shop.clock.zone, `from ${moment(x.least)}`].filter(Boolean).join(", ");
  drawBottomAxis(svg, x, clockTicks(x), top, bottom, title);
}

function drawLeftAxis(svg, x, y, title) {
  for (const [value, label] of ticks(y, 30)) {
    draw(svg, "path", { class: "grid", d: `M${x.from - 3} ${y(value)}H${x.to}` });
    draw(svg, "text", { class: "end", x: x.from - 6, y: y(value) }, label);
  }
  const transform = `translate(8 ${(y.from + y.to) / 2}) rotate(-90)`;
  draw(svg, "text", { class: "middle muted", transform }, title);
}

/** A key is a colour, or the name of a class that draws it. */
function addKey(parent, label, key) {
  add(
    parent,
    "span",
    key.startsWith("#") ? { class: "key", style: `background:${key}` } : { class: `key ${key}` },
  );
  parent.append(label);
}

function fillLegend(id, entries) {
  byId(id).replaceChildren();
  for (const [label, key] of entries) addKey(add(byId(id), "li"), label, key);
}

function showTip(lines, { clientX, clientY }) {
  const tip = Object.assign(byId("tip"), { hidden: false, textContent: lines.filter(Boolean).join("\n") });
  tip.style.left = "0";
  const left = Math.min(clientX + 14, document.documentElement.clientWidth - tip.offsetWidth - 4);
  const fitsBelow = clientY + 18 + tip.offsetHeight < innerHeight;
  tip.style.left = `${Math.max(left, 0)}px`;
  tip.style.top = `${fitsBelow ? clientY + 18 : clientY - tip.offsetHeight - 12}px`;
}

function hideTip() {
  byId("tip").hidden = true;
}

/** Act on the keys that `actions` names, and leave the browser's own shortcuts alone. */
function onKeys(element, actions) {
  element.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(actions, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  });
}
