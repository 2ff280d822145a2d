// Decodes the integers that polyline.rs encodes as text.

export class Decoder {
  #text;
  #at = 0;

  constructor(text) {
    this.#text = text;
  }

  get done() {
    return this.#at >= this.#text.length;
  }

  // With the sign bit, a cost can exceed 32 bits. So this multiplies instead of shifting.
  next() {
    let bits = 0;
    for (let weight = 1; ; weight *= 32) {
      const digit = this.#text.charCodeAt(this.#at++) - 63;
      bits += (digit & 31) * weight;
      if (!(digit & 32)) return bits % 2 ? -(bits + 1) / 2 : bits / 2;
    }
  }

  /** Rows of numbers, each stored as its difference from the previous row. */
  rows(count, last) {
    return Array.from({ length: count }, () => {
      for (let column = 0; column < last.length; column++) last[column] += this.next();
      return [...last];
    });
  }

  /** Paths as lists of roads, each stored as its difference from the previous path. */
  paths(count) {
    const last = [0];
    let path = [];
    return Array.from({ length: count }, () => {
      const [head, tail, between] = [this.next(), this.next(), this.next()];
      const roads = this.rows(between, last).flat();
      path = path.slice(0, head).concat(roads, path.slice(path.length - tail));
      return path;
    });
  }
}
