// Points are [x, y], and boxes are [left, top, right, bottom].

const EARTH_RADIUS = 6371009;
const RADIANS = Math.PI / 180;

/** Mercator's projection, scaled to metres near one latitude. y decreases northwards. */
export function projectionAt(latitude) {
  const northing = (lat) => Math.asinh(Math.tan(lat * RADIANS));
  const [radius, origin] = [EARTH_RADIUS * Math.cos(latitude * RADIANS), northing(latitude)];
  const project = (lon, lat) => [radius * lon * RADIANS, radius * (origin - northing(lat))];
  const metresPerUnit = (y) => Math.cosh(origin) / Math.cosh(origin - y / radius);
  return { project, metresPerUnit };
}

export function boxAround(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  }
  return box;
}

export const boxNear = ([x, y], radius) => [x - radius, y - radius, x + radius, y + radius];

export const overlaps = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];

export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

export function distanceToLine(point, line) {
  let min = Infinity;
  for (let index = 1; index < line.length; index++) {
    const [[x, y], end] = [line[index - 1], line[index]];
    const [dx, dy] = [end[0] - x, end[1] - y];
    const along = ((point[0] - x) * dx + (point[1] - y) * dy) / (dx * dx + dy * dy);
    const share = Math.max(0, Math.min(1, along || 0));
    min = Math.min(min, distance(point, [x + share * dx, y + share * dy]));
  }
  return min;
}

/** The first item with the lowest score, if any scores below the limit. */
export function minBy(items, score, limit = Infinity) {
  let [best, bestScore] = [undefined, limit];
  for (const item of items) {
    const value = score(item);
    if (value < bestScore) [best, bestScore] = [item, value];
  }
  return best;
}
