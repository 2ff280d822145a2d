// The map's background: the roads and their names.

import { areas, roads } from "./dataset.js";
import { colour, font } from "./dom.js";
import { distance, overlaps } from "./geometry.js";

/** The width of each road class in pixels, at a scale of 10 m per pixel. */
const ROAD_WIDTHS = [2.4, 1.7, 1, 0.6];
/** In pixels per metre. At smaller scales, dashes and names would clutter the map. */
const [DASH_SCALE, NAME_SCALE] = [0.12, 0.3];

/** Clears a canvas, and returns its drawing context, scaled to CSS pixels. */
export function prepareCanvas(canvas, view) {
  const density = window.devicePixelRatio;
  [canvas.width, canvas.height] = view.size.map((extent) => Math.round(extent * density));
  const context = canvas.getContext("2d");
  context.scale(density, density);
  return Object.assign(context, { lineCap: "round", lineJoin: "round", textBaseline: "middle" });
}

export function strokeRoads(context, view, subset, name, width) {
  const box = view.box;
  context.beginPath();
  for (const road of subset) {
    if (!overlaps(road.box, box)) continue;
    context.moveTo(...view.toScreen(road.line[0]));
    for (let at = 1; at < road.line.length; at++) context.lineTo(...view.toScreen(road.line[at]));
  }
  Object.assign(context, { strokeStyle: colour(name), lineWidth: width }).stroke();
}

/** Draws text with an outline in the background colour, so that it can be read over lines. */
export function drawText(context, text, [x, y], name) {
  Object.assign(context, { strokeStyle: colour("land"), fillStyle: colour(name), lineWidth: 4 });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

export function drawRoadLayer(canvas, view) {
  const [context, box] = [prepareCanvas(canvas, view), view.box];
  drawAreas(context, view);
  const visible = roads.filter((road) => overlaps(road.box, box));
  const growth = Math.max(0.5, (10 * view.scale) ** 0.36);
  for (let width = ROAD_WIDTHS.length - 1; width >= 0; width--) {
    for (const source of ["default", "mapped", "measured"]) {
      const subset = visible.filter(({ kind }) => kind.width === width && kind.source === source);
      const pixels = ROAD_WIDTHS[width] * growth;
      const isDashed = source === "default" && view.scale >= DASH_SCALE;
      context.setLineDash(isDashed ? [2 * pixels + 3, pixels + 1] : []);
      context.lineCap = isDashed ? "butt" : "round";
      strokeRoads(context, view, subset, source, pixels);
    }
  }
  if (view.scale >= NAME_SCALE) drawNames(context, view, visible);
}

function drawAreas(context, view) {
  const style = { fillStyle: colour("area"), strokeStyle: colour("area-edge"), lineWidth: 1.5 };
  for (const rings of areas) {
    const outline = new Path2D();
    for (const [first, ...rest] of rings) {
      outline.moveTo(...view.toScreen(first));
      for (const point of rest) outline.lineTo(...view.toScreen(point));
    }
    Object.assign(context, style).fill(outline, "evenodd");
    context.stroke(outline);
  }
}

/** Draws each name once, on its longest straight road, unless it would overlap another name. */
function drawNames(context, view, visible) {
  Object.assign(context, { font: font(10.5), textAlign: "center" });
  const chords = visible.filter((road) => road.kind.name).map((road) => chordOf(road, view));
  const placed = [];
  for (const chord of chords.sort((a, b) => b.length - a.length)) {
    const radius = context.measureText(chord.name).width / 2;
    const isInView = chord.middle.every((at, axis) => at > radius && at < view.size[axis] - radius);
    const clashes = (other) =>
      other.name === chord.name ||
      distance(other.middle, chord.middle) < other.radius + radius + 12;
    if (!isInView || chord.length < 1.2 * radius || placed.some(clashes)) continue;
    placed.push({ ...chord, radius });
    context.save();
    context.translate(...chord.middle);
    context.rotate(chord.angle);
    drawText(context, chord.name, [0, -9], "muted");
    context.restore();
  }
}

/** The straight line between a road's ends on the screen. A curved road gets length 0. */
function chordOf({ kind, line }, view) {
  const [a, b] = [line[0], line.at(-1)].map((point) => view.toScreen(point));
  const along = line.reduce(
    (sum, point, at) => sum + distance(point, line[Math.max(0, at - 1)]),
    0,
  );
  return {
    name: kind.name,
    middle: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2],
    angle: Math.atan((b[1] - a[1]) / (b[0] - a[0])),
    length: along * view.scale < 1.01 * distance(a, b) ? distance(a, b) : 0,
  };
}
