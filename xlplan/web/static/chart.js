// Draw stacked columns, lines and bands over the periods, at the size that the chart has on the screen.

import { element, section } from "./elements.js";

const CHART = { height: 200, top: 10, bottom: 24, letterWidth: 7, leastWidth: 240 };

/** @type {(data: ChartData, labels: string[]) => HTMLElement} */
export function chartSection(data, labels) {
  const legend = data.series.map(({ name, kind, color }) => {
    const swatch = element("i", { className: `as-${kind}` });
    swatch.style.color = color;
    return element("li", {}, swatch, name);
  });
  const frame = element("div", { className: "frame" });
  let drawnAt = 0;
  const observer = new ResizeObserver(() => {
    if (!frame.isConnected) {
      observer.disconnect();
    } else if (frame.clientWidth > 0 && frame.clientWidth !== drawnAt) {
      drawnAt = frame.clientWidth;
      frame.replaceChildren(drawChart(data, labels, Math.max(drawnAt, CHART.leastWidth)));
    }
  });
  observer.observe(frame);
  return section("chart", data.title, frame, element("ul", { className: "legend note" }, legend));
}

/** @type {(data: ChartData, labels: string[], width: number) => SVGElement} */
function drawChart({ title, series, span }, labels, width) {
  const columns = series.filter(({ kind }) => kind === "column");
  const others = series.filter(({ kind }) => kind !== "column");
  const stacks = labels.map((_, period) => columns.reduce((sum, { values }) => sum + (values[period] ?? 0), 0));
  const heights = [...stacks, ...others.flatMap(({ values, lows }) => [...values, ...(lows ?? [])])].map(Number);
  const ticks = ticksOver(Math.min(0, ...heights), Math.max(0, ...heights));
  const tickTexts = ticks.map((tick) => tick.toLocaleString("en", { maximumSignificantDigits: 3 }));

  const left = 10 + CHART.letterWidth * Math.max(...tickTexts.map((text) => text.length));
  const floor = CHART.height - CHART.bottom;
  const slot = (width - left) / labels.length;
  const scale = (floor - CHART.top) / (ticks[ticks.length - 1] - ticks[0]);
  const x = (/** @type {number} */ period) => left + slot * (period + 0.5);
  const y = (/** @type {number} */ value) => floor - scale * (value - ticks[0]);
  const points = (/** @type {(number | null)[]} */ values) =>
    values.flatMap((value, period) => (value === null ? [] : `${x(period)},${y(value)}`));
  const slots = (/** @type {number} */ first, /** @type {number} */ last) => ({
    x: x(first) - slot / 2,
    y: CHART.top,
    width: slot * (last - first + 1),
    height: floor - CHART.top,
  });

  const picture = shape("svg", { viewBox: `0 0 ${width} ${CHART.height}`, role: "img", "aria-label": title });
  if (span) {
    picture.append(shape("rect", { class: "span", ...slots(...span) }));
  }
  ticks.forEach((tick, index) => {
    picture.append(
      shape("line", { class: tick ? "rule" : "axis", x1: left, x2: width, y1: y(tick), y2: y(tick) }),
      shape("text", { x: left - 6, y: y(tick) + 4, "text-anchor": "end" }, tickTexts[index]),
    );
  });

  const shortLabels = labels.map((label) => (label.length > 14 ? `${label.slice(0, 13)}…` : label));
  const labelWidth = 14 + CHART.letterWidth * Math.max(...shortLabels.map((label) => label.length));
  const labelEvery = Math.ceil(labelWidth / slot);
  const barWidth = Math.min(0.7 * slot, 56);
  labels.forEach((_, period) => {
    let base = 0;
    for (const { color, values } of columns) {
      const value = values[period] ?? 0;
      if (value > 0) {
        base += value;
        const place = { x: x(period) - barWidth / 2, y: y(base), width: barWidth, height: scale * value };
        picture.append(shape("rect", { class: "bar", ...place, fill: color }));
      }
    }
    if (period % labelEvery === 0 && x(period) + labelWidth / 2 - 14 < width) {
      picture.append(shape("text", { x: x(period), y: floor + 18, "text-anchor": "middle" }, shortLabels[period]));
    }
  });

  for (const { kind, color, values, lows } of others) {
    const line = points(values);
    if (lows) {
      const outline = [...line, ...points(lows).reverse()].join(" ");
      picture.append(shape("polygon", { class: kind, points: outline, fill: color }));
    } else {
      // A line of one point is drawn as a dot.
      const path = (line.length === 1 ? [...line, ...line] : line).join(" ");
      picture.append(shape("polyline", { class: line.length === 1 ? "dot" : kind, points: path, stroke: color }));
    }
  }

  labels.forEach((label, period) => {
    const known = series.filter(({ values }) => values[period] !== null);
    const tip = [label, ...known.map((each) => `${each.name}: ${pointText(each, period)}`)].join("\n");
    picture.append(shape("rect", { class: "hover", ...slots(period, period) }, shape("title", {}, tip)));
  });
  return picture;
}

/** @type {(series: Series, period: number) => string} */
export function pointText({ values, lows }, period) {
  const ends = lows ? [lows[period], values[period]] : [values[period]];
  return ends.map((value) => value?.toLocaleString("en") ?? "").join(" to ");
}

/**
 * Round numbers that cover both, in about five steps.
 * @type {(lowest: number, highest: number) => number[]}
 */
function ticksOver(lowest, highest) {
  const range = highest - lowest;
  if (range <= 0) {
    return [0, 1];
  }
  const power = 10 ** Math.floor(Math.log10(range / 5));
  const step = [1, 2, 5].map((factor) => factor * power).find((size) => 5 * size >= range) ?? 10 * power;
  const first = Math.floor(lowest / step);
  return Array.from({ length: Math.ceil(highest / step) - first + 1 }, (_, index) => (first + index) * step || 0);
}

/** @type {(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]) => SVGElement} */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    made.setAttribute(name, String(value));
  }
  made.append(...children);
  return made;
}
