// The two charts of all pairs.

import { drawAxes, niceStep } from "./axes.js";
import { data } from "./dataset.js";
import { byId, onResize, svg } from "./dom.js";
import { counted, number, percent } from "./format.js";

/** The axes exclude at most this share of the pairs, so that outliers do not set the scale. */
const OUTLIERS = 0.001;

/** Rows are values followed by how many pairs have them. */
const pairsIn = (rows) => rows.reduce((sum, row) => sum + row.at(-1), 0);

function quantile(rows, column, share) {
  let left = share * pairsIn(rows);
  const sorted = rows.toSorted((a, b) => a[column] - b[column]);
  const isReached = (row) => {
    left -= row.at(-1);
    return left <= 0;
  };
  return sorted.find(isReached)?.[column];
}

/** Sums the rows that fall into the same cell of a grid. */
function binned(rows, cellOf) {
  const cells = new Map();
  for (const row of rows) {
    const cell = cellOf(row);
    cells.set(`${cell}`, [...cell, (cells.get(`${cell}`)?.at(-1) ?? 0) + row.at(-1)]);
  }
  return [...cells.values()];
}

function rectangle(kind, [left, right], [top, bottom], title, more = {}) {
  const [width, height] = [Math.max(right - left - 1, 1), Math.max(bottom - top, 1)];
  const box = { class: kind, x: left + 0.5, y: bottom - height, width, height, ...more };
  return svg("rect", box, svg("title", {}, title));
}

export const pairsWithChoice = pairsIn(data.sizes.filter(([arcs]) => arcs > 1));

export function showCharts() {
  showChart("sizes", drawSizes, sizesNote, "No pair has an arc.");
  showChart(
    "shares",
    drawShares,
    sharesNote,
    "No pair has an arc that is faster than its shortest.",
  );
}

function showChart(id, draw, note, withoutRows) {
  const isEmpty = data[id].length === 0;
  byId(`${id}-note`).textContent = isEmpty ? withoutRows : note();
  byId(id).toggleAttribute("hidden", isEmpty);
  onResize(byId(id), () => draw(byId(id)));
}

function sizesNote() {
  const [median, max] = [quantile(data.sizes, 0, 0.5), data.sizes.at(-1)[0]];
  const share = percent(pairsWithChoice / data.counts.pairs_with_arcs);
  return `Of the pairs with arcs, ${share} have more than one. The median pair has ${number(median)}, and the largest front has ${number(max)}.`;
}

function drawSizes(chart) {
  const max = Math.max(data.sizes.at(-1)[0], 5);
  const step = Math.max(1, niceStep(max / (chart.clientWidth / 7)));
  const bins = binned(data.sizes, ([arcs]) => [Math.floor((arcs - 1) / step) * step + 1]);
  const { x, y } = drawAxes(
    chart,
    { title: "Arcs", range: [0.5, Math.ceil(max / step) * step + 0.5], integer: true },
    { title: "Pairs", range: [0, 1.05 * Math.max(...bins.map((bin) => bin[1]))], integer: true },
  );
  for (const [first, pairs] of bins) {
    const arcs = step === 1 ? counted(first, "arc") : `${first} to ${first + step - 1} arcs`;
    const kind = first + step === 2 ? "bar single" : "bar";
    const sides = [x(first - 0.5 + 0.08 * step), x(first - 0.5 + 0.92 * step)];
    chart.append(
      rectangle(kind, sides, [y(pairs), y(0)], `${counted(pairs, "pair")} with ${arcs}`),
    );
  }
}

/** The axes' ends, in tenths of a percent. */
const shareLimits = [0, 1].map((column) =>
  Math.max(quantile(data.shares, column, 1 - OUTLIERS), 20),
);

function sharesNote() {
  // Shares are rounded down, so a stored 0 is a small positive share.
  const median = (column) => Math.max(quantile(data.shares, column, 0.5), 0.5) / 1000;
  const [added, saved] = [0, 1].map((column) => percent(median(column)));
  const beyond = pairsIn(
    data.shares.filter((row) => shareLimits.some((limit, at) => row[at] > limit)),
  );
  const pairs = counted(pairsIn(data.shares), "pair");
  const outliers = beyond > 0 ? ` The chart leaves out the ${number(beyond)} most extreme.` : "";
  return `The fastest arc against the shortest, for the ${pairs} where they differ. The median saving is ${saved}, and the median detour ${added}.${outliers}`;
}

function drawShares(chart) {
  const cells = [chart.clientWidth / 10, chart.clientHeight / 11];
  const steps = shareLimits.map((limit, axis) => Math.ceil(limit / cells[axis]));
  const within = data.shares.filter((row) =>
    shareLimits.every((limit, axis) => row[axis] <= limit),
  );
  const bins = binned(within, (row) => steps.map((step, axis) => row[axis] - (row[axis] % step)));
  const axis = (title, at) => ({
    title,
    range: [0, (shareLimits[at] + steps[at]) / 10],
    suffix: "%",
  });
  const { x, y, right } = drawAxes(chart, axis("Distance added", 0), axis("Time saved", 1));
  const max = Math.max(...bins.map((bin) => bin[2]));
  // Sparse cells need more opacity than dense ones to be visible.
  const minOpacity = bins.length < 300 ? 0.35 : 0.13;
  const shade = (pairs) => ({
    "fill-opacity": minOpacity + (1 - minOpacity) * Math.sqrt((pairs - 1) / (max - 1 || 1)),
  });
  for (const [added, saved, pairs] of bins) {
    const [xRange, yRange] = [added, saved].map((low, at) => [low / 10, (low + steps[at]) / 10]);
    const title = `${counted(pairs, "pair")}: ${yRange.join(" to ")}% saved for ${xRange.join(" to ")}% added`;
    chart.append(
      rectangle("cell", xRange.map(x), [y(yRange[1]) + 1, y(yRange[0])], title, shade(pairs)),
    );
  }
  if (max > 1) chart.append(...opacityLegend(right - 6.5 * number(max).length - 6, max, shade));
}

function opacityLegend(right, max, shade) {
  const swatches = [0, 1, 2, 3, 4].map((at) => {
    const [pairs, left] = [1 + (max - 1) * (at / 4) ** 2, right - 60 + 12 * at];
    return rectangle(
      "cell",
      [left, left + 12],
      [3, 13],
      counted(Math.round(pairs), "pair"),
      shade(pairs),
    );
  });
  return [
    svg("text", { x: right - 65, y: 12, "text-anchor": "end" }, "Pairs: 1"),
    ...swatches,
    svg("text", { x: right + 5, y: 12 }, number(max)),
  ];
}
