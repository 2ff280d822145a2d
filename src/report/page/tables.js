// The tables that link to the map: the widest trade-offs and the farthest snaps.

import { DISTANCE, DURATION, data, roadOf, terminals } from "./dataset.js";
import { byId, fillTable, html, muted } from "./dom.js";
import { costText, counted, number, percent, roadText } from "./format.js";

const ROWS = 8;
/** Doubtful snaps are listed even if they exceed `ROWS`, up to this many. */
const MAX_ROWS = 40;

const linkButton = (text, onclick) => html("button", { type: "button", onclick }, text);

export function listWidest(explorer) {
  const change = ({ shortest, fastest }, criterion) => {
    const ticks = Math.abs(fastest[criterion] - shortest[criterion]);
    const share = html("span", { class: "muted share" }, percent(ticks / shortest[criterion]));
    return [costText(criterion, ticks), share];
  };
  const rows = data.widest.slice(0, ROWS).map((pair) => {
    const name = [pair.from, pair.to].map((index) => terminals[index].label).join(" → ");
    return [
      linkButton(name, () => explorer.showPair(pair.from, pair.to)),
      number(pair.arcs),
      pair.shortest.map((ticks, criterion) => costText(criterion, ticks)).join(", "),
      change(pair, DURATION),
      change(pair, DISTANCE),
    ];
  });
  const columns = [
    ["Pair"],
    ["Arcs"],
    ["Shortest arc", "wide"],
    ["Time saved"],
    ["Distance added"],
  ];
  fillTable(byId("widest"), columns, rows);
  byId("widest-card").hidden = rows.length === 0;
}

/** The terminals that were given as coordinates, by descending snap distance. */
export const snapped = terminals.filter(({ snap }) => snap >= 0).sort((a, b) => b.snap - a.snap);

export function listSnaps(explorer) {
  if (snapped[0].snap === 0) {
    byId("snaps-note").textContent =
      "Every terminal lies on a road, so all snap distances are zero.";
    byId("snaps-card").hidden = true;
    return;
  }
  const doubtful = snapped.filter((terminal) => terminal.doubtful).length;
  const limit = `more than ${data.doubtfulSnap}\u00a0m`;
  const median = Math.max(1, Math.ceil(snapped[snapped.length >> 1].snap));
  const usual = `Each terminal is snapped to a road where the vehicle may stop. Half of them moved at most ${median}\u00a0m.`;
  byId("snaps-note").textContent =
    doubtful > 0
      ? `${usual} ${counted(doubtful, "terminal")} moved ${limit}, so check the marked ones.`
      : `${usual} None moved ${limit}.`;
  const rows = snapped.slice(0, Math.min(Math.max(ROWS, doubtful), MAX_ROWS)).map((terminal) => {
    const road = roadOf(terminal)?.kind;
    const mark = html("i", { class: "key doubtful", role: "img", "aria-label": "doubtful" });
    return [
      linkButton(terminal.label, () => explorer.showTerminal(terminal)),
      road?.name ?? muted(road?.highway ? roadText(road) : "–"),
      data.terminals[terminal.index].given
        .toReversed()
        .map((degrees) => degrees.toFixed(5))
        .join(", "),
      html("span", {}, terminal.doubtful ? mark : "", `${number(terminal.snap)} m`),
    ];
  });
  fillTable(
    byId("snaps"),
    [["Terminal"], ["Road", "text"], ["Latitude, longitude", "wide"], ["Moved"]],
    rows,
  );
}
