// One front as a scatter plot of two of its criteria.

import { drawAxes } from "./axes.js";
import { DISTANCE, DURATION, data } from "./dataset.js";
import { byId, html, onResize, pointIn, svg } from "./dom.js";
import { capitalised, unitFor } from "./format.js";
import { boxAround, distance, minBy } from "./geometry.js";

export class FrontPlot {
  #element = byId("plot");
  #pickers = [byId("x-axis"), byId("y-axis")];
  #front;
  #selected;
  #pixels = [];
  #halo = svg("circle", { class: "halo", r: 11 });
  #ring = svg("circle", { class: "ring", r: 6.5 });
  #highlighted = svg("path", { class: "dots lit" });

  /** `onHover` receives the arc that is nearest to the pointer. */
  constructor(onHover) {
    byId("axes").hidden = data.criteria.length === 2;
    for (const [axis, picker] of this.#pickers.entries()) {
      picker.append(...data.criteria.map(({ name }) => html("option", {}, name)));
      picker.selectedIndex = [DISTANCE, DURATION][axis];
      picker.addEventListener("change", () => this.#draw());
    }
    for (const type of ["pointermove", "pointerdown"]) {
      this.#element.addEventListener(type, (event) => {
        const pixel = pointIn(this.#element, event);
        onHover(minBy(this.#front.arcs, (arc) => distance(this.#pixels[arc.rank], pixel)));
      });
    }
    onResize(this.#element, () => this.#draw());
  }

  show(front, selected) {
    [this.#front, this.#selected] = [front, selected];
    this.#draw();
  }

  select(arc) {
    this.#selected = arc;
    const [x, y] = this.#pixels[arc.rank];
    for (const circle of [this.#halo, this.#ring]) {
      circle.setAttribute("cx", x);
      circle.setAttribute("cy", y);
    }
  }

  highlight(arcs) {
    this.#highlighted.setAttribute("d", dotsAt(arcs.map((arc) => this.#pixels[arc.rank])));
  }

  #draw() {
    const { arcs, shortest, fastest } = this.#front;
    const criteria = this.#pickers.map((picker) => picker.selectedIndex);
    const points = arcs.map((arc) => criteria.map((criterion) => arc.cost[criterion]));
    const box = boxAround(points);
    const [xAxis, yAxis] = criteria.map((criterion, axis) =>
      costAxis(criterion, box[axis], box[axis + 2]),
    );
    const { x, y, right } = drawAxes(this.#element, xAxis, yAxis);
    this.#pixels = points.map((point) => [x(point[0] / xAxis.ticks), y(point[1] / yAxis.ticks)]);

    const size = arcs.length > 400 ? 3 : arcs.length > 60 ? 5 : 7;
    const steps = this.#pixels.map(([px, py], rank) => (rank ? `H${px}V${py}` : `M${px},${py}`));
    const extremes = shortest === fastest ? { shortest } : { shortest, fastest };
    this.#highlighted.setAttribute("stroke-width", size);
    this.#element.append(
      this.#halo,
      svg("path", { class: "steps", d: data.criteria.length === 2 ? steps.join("") : "" }),
      svg("path", { class: "dots", "stroke-width": size, d: dotsAt(this.#pixels) }),
      this.#highlighted,
      ...Object.entries(extremes).flatMap(([name, arc]) =>
        extremeMarker(name, this.#pixels[arc.rank], right),
      ),
      this.#ring,
    );
    this.highlight([]);
    this.select(this.#selected);
  }
}

const dotsAt = (pixels) => pixels.map(([x, y]) => `M${x},${y}h0`).join("");

function costAxis(criterion, min, max) {
  const { unit, ticks } = unitFor(criterion, max);
  const margin = Math.max(max > min ? 0.14 * (max - min) : 0.05 * max, 1);
  const name = capitalised(data.criteria[criterion].name);
  const range = [(min - margin) / ticks, (max + margin) / ticks];
  return { title: unit ? `${name} (${unit})` : name, range, ticks, integer: !data.metric };
}

function extremeMarker(name, [x, y], right) {
  const isNearRight = x > right - 70;
  const at = isNearRight ? { x: x - 8, y: y + 14, "text-anchor": "end" } : { x: x + 13, y: y - 7 };
  return [
    svg("circle", { class: `end ${name}`, cx: x, cy: y, r: 5.5 }),
    svg("text", { class: `end ${name}`, ...at }, name),
  ];
}
