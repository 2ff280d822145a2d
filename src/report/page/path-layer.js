// The map's foreground: one front's paths, and the terminals with their snaps.

import { data, terminals } from "./dataset.js";
import { colour, font } from "./dom.js";
import { boxAround, distance, overlaps } from "./geometry.js";
import { drawText, prepareCanvas, strokeRoads } from "./road-layer.js";

const MAX_LABEL = 32;

export function drawPathLayer(canvas, view, { front, selected, ends, highlighted }) {
  const [context, box] = [prepareCanvas(canvas, view), view.box];
  const visible = terminals.filter(({ given, snapped }) =>
    overlaps(boxAround([given, snapped]), box),
  );
  const spacing = Math.sqrt((view.size[0] * view.size[1]) / visible.length);
  const radius = Math.max(1.2, Math.min(3.5, spacing / 15));
  // Dense customers are drawn below the paths, because they would hide them.
  const isOnTop = (terminal) => terminal.depot || terminal.doubtful || radius > 3;
  drawTerminals(
    context,
    view,
    visible.filter((terminal) => !isOnTop(terminal)),
    radius,
  );
  if (front) drawFront(context, view, front, selected);
  drawTerminals(context, view, visible.filter(isOnTop), radius);
  drawUnreachable(context, view);
  for (const [index, terminal] of ends.entries()) drawPin(context, view, terminal, "AB"[index]);
  if (!highlighted) return;
  const snapsRight = highlighted.snapped[0] > highlighted.given[0];
  drawLabel(context, view, highlighted.label, view.toScreen(highlighted.given), snapsRight);
}

/** The lines differ in width as well as in colour, so all stay visible on a shared road. */
function drawFront(context, view, { arcs, arcsOn, shortest, fastest }, selected) {
  strokeRoads(context, view, selected.roads, "glow", 14);
  strokeRoads(context, view, arcsOn.keys(), "other", 2);
  strokeRoads(context, view, selected.roads, "ink", 2.6);
  strokeRoads(context, view, shortest.roads, "shortest", 6.5);
  if (arcs.length > 1) strokeRoads(context, view, fastest.roads, "fastest", 3.5);
}

export function disc(context, [x, y], radius) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
}

function drawTerminals(context, view, subset, radius) {
  const names = ["land", "ink", "terminal", "doubtful"];
  const colours = Object.fromEntries(names.map((name) => [name, colour(name)]));
  const order = (terminal) => 2 * Boolean(terminal.depot) + terminal.doubtful;
  for (const terminal of subset.sort((a, b) => order(a) - order(b))) {
    drawTerminal(context, view, terminal, radius, colours);
  }
}

/** Draws a mark at the terminal's input location, and a line to its road position. */
function drawTerminal(context, view, terminal, radius, colours) {
  const [given, snapped] = [terminal.given, terminal.snapped].map((at) => view.toScreen(at));
  const ink = terminal.doubtful
    ? colours.doubtful
    : terminal.depot
      ? colours.ink
      : colours.terminal;
  Object.assign(context, { fillStyle: ink, strokeStyle: ink, lineWidth: 1.2 });
  if (distance(given, snapped) > radius) {
    disc(context, snapped, 1.2);
    context.moveTo(...snapped);
    context.lineTo(...given);
    context.stroke();
  }
  const [x, y, size] = [...given, Math.max(5.5, radius + 3)];
  context.beginPath();
  if (terminal.depot) {
    context.rect(x - 5.5, y - 5.5, 11, 11);
  } else if (terminal.doubtful) {
    context.moveTo(x, y - size);
    context.lineTo(x + size, y + 0.75 * size);
    context.lineTo(x - size, y + 0.75 * size);
    context.closePath();
  } else {
    disc(context, given, radius);
  }
  Object.assign(context, { strokeStyle: colours.land, lineWidth: 2 }).stroke();
  context.fill();
}

/** Crosses out the unreachable terminals. */
export function drawUnreachable(context, view) {
  context.beginPath();
  for (const index of data.unreachable) {
    const [x, y] = view.toScreen(terminals[index].given);
    for (const side of [-6, 6]) {
      context.moveTo(x - side, y - 6);
      context.lineTo(x + side, y + 6);
    }
  }
  Object.assign(context, { strokeStyle: colour("land"), lineWidth: 5 }).stroke();
  Object.assign(context, { strokeStyle: colour("unreachable"), lineWidth: 3 }).stroke();
}

/** A pin points at the road position where the paths start or end. */
function drawPin(context, view, terminal, letter) {
  const [x, y] = view.toScreen(terminal.snapped);
  const head = [x, y - 18];
  context.beginPath();
  context.arc(...head, 10, 0.8 * Math.PI, 0.2 * Math.PI);
  context.lineTo(x, y);
  context.closePath();
  Object.assign(context, { strokeStyle: colour("land"), fillStyle: colour("ink"), lineWidth: 3 });
  context.stroke();
  context.fill();
  Object.assign(context, {
    fillStyle: colour("land"),
    font: font(12, "bold"),
    textAlign: "center",
  });
  context.fillText(letter, x, head[1] + 1);
  drawLabel(context, view, terminal.name ?? terminal.id, head);
}

export function drawLabel(context, view, label, [x, y], isRightTaken = false) {
  const text = label.length > MAX_LABEL ? `${label.slice(0, MAX_LABEL - 1)}…` : label;
  context.font = font(12.5, "bold");
  const isCutOff = x < view.size[0] && x + 18 + context.measureText(text).width > view.size[0];
  const fitsRight = !isRightTaken && !isCutOff;
  context.textAlign = fitsRight ? "left" : "right";
  drawText(context, text, [x + (fitsRight ? 14 : -14), y + 1], "ink");
}
