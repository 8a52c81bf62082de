/**
 * Fields on thousands of sites, each given its value at one of them. Unlike `simulate` they are not exact:
 * Gaussian fields are Vecchia's approximation, and Brown–Resnick storms are mixed from a pool of those.
 */
import type { Points } from '../data/points';
import type { Steps } from '../jobs/steps';
import { tabulate } from '../math/interpolate';
import { matern } from '../math/matern';
import { normalQuantile, normalToExponential } from '../math/normal';
import type { Random } from '../math/random';
import { type Dependence, scaledDistance, shapeOf } from './dependence';
import type { EventSampler, SamplerMaker } from './process';
import { splitGiven, toExponential } from './random-scale';
import { inRanges, NEIGHBOURS, orderingOf, vecchiaDrawer } from './vecchia';

/** Beyond this many sites the rows are not kept. */
const MOST_ROWS = 2048;

/** Gives a function of the scaled distance from one site to each. The result serves until the next call. */
function rowsOf(
  { x, y }: Points,
  dependence: Dependence,
  atScaled: (scaled: number) => number,
): (site: number) => Float32Array {
  const [shape, { length }] = [shapeOf(dependence), x];
  const atLag = (dx: number, dy: number): number => atScaled(scaledDistance(shape, dx, dy));
  if (length <= MOST_ROWS || !x.every(Number.isInteger) || !y.every(Number.isInteger)) {
    const rows: (Float32Array | undefined)[] = [];
    return (site) => {
      const row =
        rows[site] ?? Float32Array.from(x, (east, i) => atLag(east - x[site], y[i] - y[site]));
      if (site < MOST_ROWS) rows[site] = row;
      return row;
    };
  }
  const [across, up] = [x, y].map(
    (axis) => axis.reduce((a, b) => Math.max(a, b)) - axis.reduce((a, b) => Math.min(a, b)),
  );
  const stride = 2 * across + 1;
  const table = new Float32Array(stride * (2 * up + 1)).map((_, k) =>
    atLag((k % stride) - across, Math.floor(k / stride) - up),
  );
  const [places, row] = [
    Int32Array.from(x, (east, i) => y[i] * stride + east),
    new Float32Array(length),
  ];
  return (site) => {
    const shift = up * stride + across - places[site];
    for (let i = 0; i < length; i++) row[i] = table[places[i] + shift];
    return row;
  };
}

export function* maternSampler(
  dependence: Dependence,
  points: Points,
  random: Random,
): Steps<EventSampler> {
  const { kappa, nugget } = dependence;
  const byLog = tabulate((log) => matern(Math.exp(log), kappa), -10, 4, 700);
  const correlation = (scaled: number): number => (scaled === 0 ? 1 : byLog(Math.log(scaled)));
  const placed = inRanges(points, dependence);
  const draw = yield* vecchiaDrawer(placed, yield* orderingOf(placed), { correlation });
  const [rowOf, field] = [
    rowsOf(points, dependence, correlation),
    new Float64Array(points.x.length),
  ];
  const [smooth, rough] = [Math.sqrt(1 - nugget), Math.sqrt(nugget)];
  return (site, value, out) => {
    draw(random, field);
    for (let i = 0; nugget > 0 && i < field.length; i++)
      field[i] = smooth * field[i] + rough * random.normal();
    // Kriging the difference at the site turns a free field into a conditional one.
    const [row, pull] = [
      rowOf(site),
      (1 - nugget) * (-normalQuantile(Math.exp(-value)) - field[site]),
    ];
    for (let i = 0; i < field.length; i++) out[i] = normalToExponential(field[i] + pull * row[i]);
    out[site] = value;
  };
}

const [POOL, ANGLES] = [512, 1024];
const COSINES = new Float64Array(ANGLES).map((_, k) => Math.cos((2 * Math.PI * k) / ANGLES));

/** Two of a pool of Gaussian fields, turned by a random angle, are one more such field. */
class PooledStorms {
  private first: Float32Array;
  private second: Float32Array;
  private cos = 1;
  private sin = 0;
  private offset = 0;

  constructor(
    private readonly pool: Float32Array[],
    private readonly random: Random,
  ) {
    [this.first, this.second] = pool;
  }

  /** A new storm, whose log is `level` at its anchor. */
  start(anchor: number, level: number): void {
    const { pool, random } = this;
    // One number chooses all three, since most storms are rejected at once.
    const pick = random.index(POOL * (POOL - 1) * ANGLES);
    const angle = pick % ANGLES;
    const pair = (pick / ANGLES) | 0;
    this.first = pool[pair % POOL];
    this.second = pool[(pair + 1 + ((pair / POOL) | 0)) % POOL];
    this.cos = COSINES[angle];
    this.sin = COSINES[(angle + ANGLES / 4) % ANGLES];
    this.offset = level - this.cos * this.first[anchor] - this.sin * this.second[anchor];
  }

  /** Its log at a site, plus the semivariogram from the anchor. */
  at(site: number): number {
    return this.offset + this.cos * this.first[site] + this.sin * this.second[site];
  }
}

/** By extremal functions, as in brown-resnick.ts, whose `transform` of 1/Z this takes. */
export const stormSampler = (transform: (reciprocal: number) => number): SamplerMaker =>
  function* (dependence, given, random) {
    const variogram = (scaled: number): number => scaled ** dependence.kappa;
    const placed = inRanges(given, dependence);
    const ordering = yield* orderingOf(placed);
    const [{ order }, draw] = [ordering, yield* vecchiaDrawer(placed, ordering, { variogram })];
    // From here on, sites go by their places in the order.
    const [{ length }, field, placeOf] = [
      order,
      new Float64Array(order.length),
      new Int32Array(order.length),
    ];
    order.forEach((site, place) => (placeOf[site] = place));
    const pool: Float32Array[] = [];
    while (pool.length < POOL) {
      if ((pool.length * length) % 65_536 < length) yield;
      draw(random, field);
      const member = new Float32Array(length);
      for (let place = 0; place < length; place++) member[place] = field[order[place]];
      pool.push(member);
    }
    const points = {
      x: Float64Array.from(order, (site) => given.x[site]),
      y: Float64Array.from(order, (site) => given.y[site]),
    };
    const nearest = ordering.nearest.map((site) => placeOf[site]);
    const toNearest = Float32Array.from(ordering.nearest, (site, k) => {
      const own = order[Math.floor(k / NEIGHBOURS)];
      return variogram(Math.hypot(placed.x[site] - placed.x[own], placed.y[site] - placed.y[own]));
    });
    const [storm, rowOf, maximum] = [
      new PooledStorms(pool, random),
      rowsOf(points, dependence, variogram),
      new Float64Array(length),
    ];

    /** Raises the maximum by the storm, unless that tops a place that is settled: it has then been counted there. */
    function accepts(anchor: number, known: number): boolean {
      for (let k = anchor * NEIGHBOURS, end = k + Math.min(anchor, NEIGHBOURS); k < end; k++)
        if (storm.at(nearest[k]) - toNearest[k] > maximum[nearest[k]]) return false;
      const row = rowOf(anchor);
      if (storm.at(known) - row[known] > maximum[known]) return false;
      for (let i = 0; i < anchor; i++) if (storm.at(i) - row[i] > maximum[i]) return false;
      for (let i = anchor; i < length; i++) {
        const value = storm.at(i) - row[i];
        if (value > maximum[i]) maximum[i] = value;
      }
      return true;
    }

    return (site, value, out) => {
      const known = placeOf[site];
      storm.start(known, -Math.log(transform(value)));
      const row = rowOf(known);
      for (let i = 0; i < length; i++) maximum[i] = storm.at(i) - row[i];
      for (let place = 0; place < length; place++) {
        let reciprocal = Math.exp(-maximum[place]);
        for (
          let arrival = random.exponential();
          arrival < reciprocal && place !== known;
          arrival += random.exponential()
        ) {
          storm.start(place, -Math.log(arrival));
          if (accepts(place, known)) reciprocal = arrival;
        }
        out[order[place]] = transform(reciprocal);
      }
    };
  };

/** The field of `make` under a random scale. */
export const scaledSampler = (make: SamplerMaker): SamplerMaker =>
  function* (dependence, points, random) {
    const [{ delta }, sample] = [dependence, yield* make(dependence, points, random)];
    return (site, value, out) => {
      const { common, local } = splitGiven({ site, values: Float64Array.of(value) }, delta, random);
      sample(site, Math.max(local.values[0], 1e-9), out);
      for (let i = 0; i < out.length; i++)
        out[i] = toExponential(delta * common[0] + (1 - delta) * out[i], delta);
      out[site] = value;
    };
  };
