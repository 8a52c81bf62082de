/**
 * The likelihood of model.ts, with its state B integrated out on a lattice. The paper samples every
 * innovation instead, which mixes far more slowly.
 *
 * Let h(a) be the density of the record so far given A_t = a, and r_l = α_l1/α_l0, with the patterns
 * ordered so that r_0 ≤ r_1. Given B_t = b, either pattern 0 set it and A = b/r_0, or pattern 1 did and
 * A is the larger of b/r_1 and a Fréchet(α_00) variable that is below b/r_0. So a step needs only h
 * and its running integral, at two shifts, and its cost is linear in the number of cells. The error
 * falls as the square of the spacing.
 */
import { clamp } from '../../math/summary';
import { densitiesOf, frechetMasses, type Lattice, latticeFor, nodeAt } from './lattice';
import { type Parameters, scaleAt } from './model';

/** In log x. */
const SPACING = 0.1;

export interface Filtered {
  logLikelihood: number;
  lattice: Lattice;
  /** The chance that the last step carries a B in each cell to the next. */
  carried: Float64Array;
}

/** The weights that turn h into the mass of B in each cell. */
interface Transition {
  /** For each cell and pattern, the node just below b/r_l. */
  nodes: Int32Array;
  /** For each cell: of h at those two nodes and the next, and of its integral between them. */
  weights: Float64Array;
  /** Of Fréchet(α_00), under which h is integrated. */
  masses: Float64Array;
  /** The chance of A in each cell together with B in the first, where it is too small to matter. */
  unseen: Float64Array;
}

function transitionOn(lattice: Lattice, alpha: readonly number[]): Transition {
  const { size, spacing, edges } = lattice;
  const ordered = alpha[1] * alpha[2] <= alpha[3] * alpha[0];
  const [a00, a01, a10, a11] = ordered ? alpha : [alpha[2], alpha[3], alpha[0], alpha[1]];
  const shifts = [Math.log(a01 / a00), Math.log(a11 / a10)];
  const ofB = frechetMasses(lattice, a01 + a11);
  const [nodes, weights] = [new Int32Array(2 * size), new Float64Array(5 * size)];
  for (let cell = 1; cell < size; cell++) {
    const logB = nodeAt(lattice, cell);
    const share = ofB[cell] / (a01 + a11);
    const between = share * a11 * Math.exp(a01 * Math.exp(-logB));
    weights[5 * cell + 4] = between;
    for (let l = 0; l < 2; l++) {
      const position = cell - shifts[l] / spacing;
      const node = clamp(Math.floor(position), 0, size - 2);
      const fraction = clamp(position - node, 0, 1);
      const below = Math.exp(-a00 * Math.exp(shifts[l] - logB));
      const atom = l === 0 ? share * a01 : between * below;
      // The integral is kept at the cells' edges, and b/r_l lies to one side of an edge.
      const sliver = between * (Math.exp(-a00 * edges[node + 1]) - below);
      const at = 5 * cell + 2 * l;
      nodes[2 * cell + l] = node;
      weights[at] = atom * (1 - fraction);
      weights[at + 1] = atom * fraction;
      weights[at + Math.round(fraction)] += l === 0 ? -sliver : sliver;
    }
  }
  const joint = edges.map((edge) =>
    Math.exp(-Math.max(a00 * edge, a01 * edges[1]) - Math.max(a10 * edge, a11 * edges[1])),
  );
  const unseen = joint.subarray(1).map((upTo, cell) => upTo - joint[cell]);
  return { nodes, weights, masses: frechetMasses(lattice, a00), unseen };
}

/** Writes the masses of B in the cells from 1 up to `reach`. */
function carry(
  { nodes, weights }: Transition,
  h: Float64Array,
  integral: Float64Array,
  reach: number,
  carried: Float64Array,
): void {
  for (let cell = 1; cell < reach; cell++) {
    const high = nodes[2 * cell];
    const low = nodes[2 * cell + 1];
    const at = 5 * cell;
    carried[cell] =
      weights[at] * h[high] +
      weights[at + 1] * h[high + 1] +
      weights[at + 2] * h[low] +
      weights[at + 3] * h[low + 1] +
      weights[at + 4] * (integral[low + 1] - integral[high + 1]);
  }
}

/** Every α must be positive. */
export function filterByQuadrature(
  values: Float64Array,
  parameters: Parameters,
  spacing: number = SPACING,
): Filtered {
  const lattice = latticeFor(values, parameters, spacing);
  const { size } = lattice;
  const transition = transitionOn(lattice, parameters.alpha);
  const { masses, unseen } = transition;
  const [h, integral, densities] = [0, 1, 2].map(() => new Float64Array(size));
  const carried = frechetMasses(lattice, scaleAt(parameters.alpha, 1));
  let logLikelihood = 0;
  let total = 1;
  let reached = 0;
  for (let t = 0; t < values.length; t++) {
    const reach = densitiesOf(values[t], lattice, densities);
    if (t > 0) carry(transition, h, integral, reach, carried);
    // Rescaled at each step by a sum of about the right size, against underflow.
    const rescale = 1 / total;
    logLikelihood += Math.log(total);
    let upTo = 0;
    for (let cell = 0; cell < reach; cell++) {
      upTo += carried[cell];
      h[cell] = upTo;
    }
    let fromAbove = 0;
    let running = 0;
    let first = 0;
    for (let cell = reach - 1; cell >= 0; cell--) {
      const density = densities[cell] * rescale;
      const given = density * h[cell] + fromAbove;
      fromAbove += density * carried[cell];
      running += given * masses[cell];
      first += given * unseen[cell];
      h[cell] = given;
      integral[cell] = running;
    }
    for (let cell = reach; cell < reached; cell++) h[cell] = integral[cell] = 0;
    reached = reach;
    carried[0] = first;
    total = running + fromAbove;
    if (!(total > 1e-300)) return { logLikelihood: -Infinity, lattice, carried };
  }
  carry(transition, h, integral, size, carried);
  const sum = carried.reduce((a, b) => a + b);
  return {
    logLikelihood: sum > 0 ? logLikelihood + Math.log(sum) : -Infinity,
    lattice,
    carried: carried.map((mass) => mass / sum),
  };
}

/** Of a GEV with noise and no clustering, so α is not used. */
export function independentLogLikelihood(values: Float64Array, parameters: Parameters): number {
  const lattice = latticeFor(values, parameters, SPACING);
  const [masses, densities] = [frechetMasses(lattice, 1), new Float64Array(lattice.size)];
  let logLikelihood = 0;
  for (let t = 0; t < values.length; t++) {
    const reach = densitiesOf(values[t], lattice, densities);
    let density = 0;
    for (let cell = 0; cell < reach; cell++) density += masses[cell] * densities[cell];
    logLikelihood += Math.log(density);
  }
  return logLikelihood;
}
