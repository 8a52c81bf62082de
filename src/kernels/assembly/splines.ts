/** Reads the tables of math/spline.ts: an origin, the steps in a unit, the last cell, and then four coefficients for each cell. */

const HEADER: usize = 32;

/** Of the last value that was asked for. */
export let slope: f64 = 0;
export let bend: f64 = 0;
/** Its cell's place in the table, and its own in the cell. */
export let cell: usize = 0;
export let within: f64 = 0;

export function splineAt(table: usize, x: f64): f64 {
  const perUnit = load<f64>(table + 8);
  const position = (x - load<f64>(table)) * perUnit;
  const last = <i32>load<f64>(table + 16);
  const whole = <i32>position;
  const index = select(select(whole, last, whole < last), 0, whole > 0);
  const at = table + HEADER + 32 * index;
  const t = position - <f64>index;
  const first = load<f64>(at + 8);
  const second = load<f64>(at + 16);
  const third = load<f64>(at + 24) * t;
  cell = at - table;
  within = t;
  slope = perUnit * (first + t * (2 * second + 3 * third));
  bend = perUnit * perUnit * (2 * second + 6 * third);
  return load<f64>(at) + t * (first + t * (second + third));
}

export function addTo(at: usize, value: f64): void {
  store<f64>(at, load<f64>(at) + value);
}

/** Adds the slopes by a cell's coefficients of a weighted sum of its value, and of its slope per step, at `t`. */
export function pull(pulls: usize, t: f64, byValue: f64, byStep: f64): void {
  addTo(pulls, byValue);
  addTo(pulls + 8, byValue * t + byStep);
  addTo(pulls + 16, t * (byValue * t + 2 * byStep));
  addTo(pulls + 24, t * t * (byValue * t + 3 * byStep));
}
