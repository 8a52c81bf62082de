/** The sequential Monte Carlo ABC of Lee et al. (2018), cut to a budget of simulations. */
import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix';
import type { Random } from '../../math/random';
import { distanceTo, type Trial } from './distance';
import { ABC_MODELS, drawParameters, logPrior } from './models';

export interface Particle {
  model: number;
  theta: number[];
  distance: number;
}

/** Shares of the budget. The rest goes on moving the particles. */
const [PILOT, FIRST_DRAW, PARTICLES] = [0.3, 0.3, 0.05];
const [FIRST_MOVES, LEAST_ACCEPTANCE] = [4, 0.01];

interface Proposal {
  draw: (random: Random) => number[];
  logDensity: (theta: number[]) => number;
}

/** A normal around `points`, drawn towards the prior's spread while they are few. */
function proposalFor(points: number[][], prior: number[][]): Proposal {
  const all = new Matrix([...points, ...prior]);
  const centre = all.mean('column');
  const centred = all.clone().subRowVector(centre);
  const root = new CholeskyDecomposition(
    centred
      .transpose()
      .mmul(centred)
      .div(all.rows - 1),
  ).lowerTriangularMatrix;
  const [whitening, logScale] = [inverse(root), Math.log(root.diag().reduce((a, b) => a * b))];
  return {
    draw: (random) =>
      root
        .mmul(Matrix.columnVector(centre.map(() => random.normal())))
        .to1DArray()
        .map((offset, k) => centre[k] + offset),
    logDensity: (theta) =>
      -logScale -
      whitening.mmul(Matrix.columnVector(theta.map((value, k) => value - centre[k]))).norm() ** 2 /
        2,
  };
}

/** `simulate` gives the summaries of fresh data, and is called at most `budget` times. */
export async function sampleAbc(
  observed: number[],
  simulate: (model: number, theta: number[]) => Promise<number[]>,
  budget: number,
  random: Random,
): Promise<{ particles: Particle[]; tolerance: number; rounds: number }> {
  async function fromPrior(share: number): Promise<Trial[]> {
    const trials: Trial[] = [];
    while (trials.length < Math.floor(share * budget)) {
      const [model, theta] = [trials.length % ABC_MODELS.length, drawParameters(random)];
      trials.push({ model, theta, summaries: await simulate(model, theta) });
    }
    return trials;
  }
  const [pilot, first] = [await fromPrior(PILOT), await fromPrior(FIRST_DRAW)];
  const distanceOf = distanceTo(observed, pilot);
  const nearest = (all: Particle[], count: number): Particle[] =>
    all.toSorted((a, b) => a.distance - b.distance).slice(0, count);
  const half = Math.round((PARTICLES * budget) / 2);
  let particles = nearest(
    first.map(({ model, theta, summaries }) => ({ model, theta, distance: distanceOf(summaries) })),
    2 * half,
  );
  let [left, moves, rounds] = [budget - pilot.length - first.length, FIRST_MOVES, 0];
  const anchors = pilot.slice(0, 8).map(({ theta }) => theta);

  // A round with fewer moves would leave mostly copies.
  while (left >= FIRST_MOVES * half) {
    const kept = nearest(particles, half);
    const tolerance = kept[half - 1].distance;
    const proposals = ABC_MODELS.map((_, k) =>
      proposalFor(
        kept.filter(({ model }) => model === k).map(({ theta }) => theta),
        anchors,
      ),
    );
    const logWeight = ({ model, theta }: Omit<Particle, 'distance'>): number =>
      logPrior(theta) - proposals[model].logDensity(theta);
    const copies = kept.map(() => random.pick(kept));
    let [tried, accepted] = [0, 0];
    for (; tried < moves * half && left > 0; tried++) {
      const model = random.index(ABC_MODELS.length);
      const next = { model, theta: proposals[model].draw(random) };
      // This half of the test needs no simulation, so it goes first.
      if (!(Math.log(random.uniform()) < logWeight(next) - logWeight(copies[tried % half])))
        continue;
      left--;
      const distance = distanceOf(await simulate(model, next.theta));
      if (distance > tolerance) continue;
      copies[tried % half] = { ...next, distance };
      accepted++;
    }
    particles = [...kept, ...copies];
    rounds++;
    if (accepted <= LEAST_ACCEPTANCE * tried) break;
    moves = Math.ceil(Math.log(0.01) / Math.log(1 - accepted / (tried + 1)));
  }
  return { particles, rounds, tolerance: Math.max(...particles.map(({ distance }) => distance)) };
}
