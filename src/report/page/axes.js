// The axes and the grid that every chart uses.

import { svg } from "./dom.js";
import { number } from "./format.js";

/** The smallest number of the form (1, 2 or 5) × 10^k that is at least `minimum`. */
export function niceStep(minimum) {
  const power = 10 ** Math.floor(Math.log10(minimum));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= minimum * 0.999);
}

function axisMarks({ range: [low, high], integer, suffix = "" }, count) {
  const step = Math.max(niceStep((high - low) / count), integer ? 1 : 0);
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const marks = [];
  for (let index = Math.ceil(Math.max(low, 0) / step); index * step <= high * (1 + 1e-9); index++) {
    marks.push({ value: index * step, text: number(index * step, decimals) + suffix });
  }
  return marks;
}

function linear([low, high], start, end) {
  return (value) => start + ((value - low) / (high - low)) * (end - start);
}

/**
 * Replaces a chart's content by a grid with labels, and returns its scales `x` and `y`.
 * An axis has a `title` and a `range`, and may have a `suffix` and allow only `integer` marks.
 */
export function drawAxes(chart, xAxis, yAxis) {
  const [top, right, bottom] = [26, chart.clientWidth - 14, chart.clientHeight - 38];
  const rows = axisMarks(yAxis, Math.max(3, (bottom - top) / 34));
  const left = 12 + 6.5 * Math.max(...rows.map((mark) => mark.text.length));
  const spacing = 30 + 8 * number(xAxis.range[1]).length;
  const columns = axisMarks(xAxis, Math.max(3, (right - left) / Math.max(spacing, 50)));
  const [x, y] = [linear(xAxis.range, left, right), linear(yAxis.range, bottom, top)];
  const label = (text, anchor, at) => svg("text", { "text-anchor": anchor, ...at }, text);
  chart.replaceChildren(
    ...rows.flatMap(({ value, text }) => [
      svg("path", { class: "grid", d: `M${left},${y(value)}H${right}` }),
      label(text, "end", { x: left - 7, y: y(value) + 4 }),
    ]),
    ...columns.flatMap(({ value, text }) => [
      svg("path", { class: "axis", d: `M${x(value)},${bottom}v4` }),
      label(text, "middle", { x: x(value), y: bottom + 17 }),
    ]),
    svg("path", { class: "axis", d: `M${left},${bottom}H${right}` }),
    label(yAxis.title, "start", { x: 0, y: 12 }),
    label(xAxis.title, "end", { x: right, y: bottom + 34 }),
  );
  return { x, y, right };
}
