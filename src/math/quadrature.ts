/** Gauss–Legendre quadrature. */

const ORDER = 16;
const NODES = new Float64Array(ORDER);
const WEIGHTS = new Float64Array(ORDER);

// Newton's method on the Legendre polynomial, from the Chebyshev nodes.
for (let i = 0; i < ORDER; i++) {
  let x = Math.cos((Math.PI * (i + 0.75)) / (ORDER + 0.5));
  let slope = 1;
  for (let iteration = 0; iteration < 8; iteration++) {
    let [previous, current] = [1, x];
    for (let n = 2; n <= ORDER; n++) {
      [previous, current] = [current, ((2 * n - 1) * x * current - (n - 1) * previous) / n];
    }
    slope = (ORDER * (x * current - previous)) / (x * x - 1);
    x -= current / slope;
  }
  NODES[i] = x;
  WEIGHTS[i] = 2 / ((1 - x * x) * slope * slope);
}

/** The integral of `f` from the first break to the last, with 16 nodes between each two. */
export function integrate(f: (x: number) => number, breaks: readonly number[]): number {
  let total = 0;
  for (let panel = 1; panel < breaks.length; panel++) {
    const middle = (breaks[panel] + breaks[panel - 1]) / 2;
    const half = (breaks[panel] - breaks[panel - 1]) / 2;
    for (let i = 0; i < ORDER; i++) total += half * WEIGHTS[i] * f(middle + half * NODES[i]);
  }
  return total;
}

/** Breaks from `start` to `end` whose gaps begin at `first` and triple, to resolve a sharp start. */
export function gradedBreaks(start: number, end: number, first: number): number[] {
  const breaks = [start];
  for (let reach = first; reach < Math.abs(end - start); reach *= 3) {
    breaks.push(start + Math.sign(end - start) * reach);
  }
  breaks.push(end);
  return start < end ? breaks : breaks.reverse();
}
