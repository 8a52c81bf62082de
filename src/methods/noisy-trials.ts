/** Simulated excesses, and the calibration of the sampler that both censored mixtures use. */
import { drawByLogWeight } from '../math/log-sums';
import type { Random } from '../math/random';
import { mean } from '../math/summary';
import type { Parameter } from '../multivariate/model';
import { kindsOf } from '../prediction/censored';
import type { Gauges } from '../prediction/gauges';
import { logDistances, lowerOf } from '../prediction/layer';
import { noisyStart } from '../prediction/noisy/chain';
import { daysGiven } from '../prediction/noisy/hidden';
import type { Problem } from '../prediction/noisy/model';
import { surfacesOf } from '../prediction/surface';
import type { Bounds } from '../processes/prior';
import type { Chains } from '../sampling/chains';
import { eachSet, type StudyOptions } from '../trials/trial';
import type { NoisyModel } from './predict-noisy';
import { calibrationOf, emptyGauges, gaussianFields, oneChain, rankAmong } from './predict-trials';

/** A model, with a simulator that follows its definition and uses none of the sampler's tables. */
export interface Simulated {
  model: NoisyModel;
  /** X from the Gaussian layer, by gauge and then by day, and the chance of passing a value of it. */
  at: (values: number[]) => {
    from: (layer: Float64Array, count: number, random: Random) => Float64Array;
    survival: (x: number) => number;
  };
}

export const parametersOf = ({ parametersFrom }: NoisyModel): Parameter[] =>
  parametersFrom({ delta: 0.5, range: 0.3, kappa: 0.5 }, 0);

/** With known thresholds of 0, and `offsets` as the logs of the mean excesses. */
export function problemFrom(
  { model, at }: Simulated,
  design: Omit<Problem, 'thresholds' | 'effects'>,
  truth: number[],
  { offsets, usual }: { offsets: Float64Array; usual: number },
  random: Random,
): Problem {
  const { gauges, tau } = design;
  const [family, { from, survival }] = [model.familyOf(design), at(truth)];
  const { excessAt } = family.at(truth).tail;
  const layer = gaussianFields(gauges, family.correlationAt(truth), random);
  const values = from(layer, gauges.count, random).map((x, k) => {
    const rarity = Math.log((1 - tau) / survival(x));
    return rarity > 0 ? Math.exp(offsets[Math.floor(k / gauges.count)]) * excessAt(rarity) : -1;
  });
  const start = Math.log(mean(values.filter((value) => value > 0))) || 0;
  return {
    ...design,
    gauges: { ...gauges, values },
    thresholds: offsets.map(() => 0),
    effects: { centre: 0, usual, starts: offsets.map(() => start) },
  };
}

export const chainOn = (
  { model }: Simulated,
  problem: Problem,
  length: number,
  random: Random,
): Promise<Chains[number]> =>
  oneChain(model.task, problem, noisyStart(problem, random), length, random);

const [STATIONS, FIELDS, TAU, USUAL, MISSING_SHARE] = [6, 25, 0.7, 0.05, 0.1];

const withGaps = (values: Float64Array, random: Random): Float64Array =>
  values.map((value) => (random.uniform() < MISSING_SHARE ? NaN : value));

/** A small design with `bounds` in place of the method's own, so that one short chain is enough, and a truth from its prior. */
function drawnDesign(
  { model }: Simulated,
  bounds: Bounds[],
  random: Random,
): { design: { gauges: Gauges; tau: number; parameters: Parameter[] }; truth: number[] } {
  const parameters = parametersOf(model).map((parameter, k) => {
    const [low, high] = bounds[k];
    return { ...parameter, low, high, start: (low + high) / 2 };
  });
  const design = { gauges: emptyGauges(STATIONS, FIELDS, random), tau: TAU, parameters };
  const [{ at }, candidates] = [
    model.familyOf(design),
    Array.from({ length: 200 }, () =>
      parameters.map(({ low, high, log }) =>
        log ? random.logUniform(low, high) : random.uniform(low, high),
      ),
    ),
  ];
  const weights = candidates.map((values) => at(values).logPrior);
  return { design, truth: candidates[drawByLogWeight(weights, random)] };
}

/** The ranks of the parameters, and of one gauge's effect. The chain starts in the middle of the prior. */
export async function calibrationRanks(
  simulated: Simulated,
  bounds: Bounds[],
  length: number,
  random: Random,
): Promise<number[]> {
  const { design, truth } = drawnDesign(simulated, bounds, random);
  const surfaces = surfacesOf(design.gauges);
  const offsets = surfaces.drawOffsets(surfaces.priorRoughness(USUAL, random), random);
  const problem = problemFrom(simulated, design, truth, { offsets, usual: USUAL }, random);
  problem.gauges.values = withGaps(problem.gauges.values, random);
  const chain = await chainOn(simulated, problem, length, random);
  return [
    ...truth.map((value, k) => rankAmong(chain[k], value)),
    rankAmong(chain[truth.length + 2], offsets[0]),
  ];
}

const [DAY_STATIONS, DAY_DRAWS] = [30, 19];

/** The rank of the layer at a gauge without a reading, given the others on one day, of which the lower half are censored. */
export function dayRank(simulated: Simulated, bounds: Bounds[], random: Random): number {
  const { design, truth } = drawnDesign(simulated, bounds, random);
  const [gauges, family] = [emptyGauges(DAY_STATIONS, 1, random), simulated.model.familyOf(design)];
  const [instance, correlation] = [family.at(truth), family.correlationAt(truth)];
  const layer = gaussianFields(gauges, correlation, random);
  const [day, median] = [simulated.at(truth).from(layer, 1, random), instance.scores().inverse(0)];
  // Copies of the day are drawn side by side.
  const values = new Float64Array(DAY_STATIONS * DAY_DRAWS).map((_, k) =>
    k < DAY_DRAWS ? NaN : Math.max(median, day[Math.floor(k / DAY_DRAWS)]),
  );
  const link = {
    ...instance,
    kinds: kindsOf(values, (value) => value > median),
    limits: values,
    lower: lowerOf(correlation, logDistances(gauges)),
  };
  return rankAmong(daysGiven(link, random).latent.subarray(0, DAY_DRAWS), layer[0]);
}

export async function calibrationLine(
  simulated: Simulated,
  bounds: Bounds[],
  options: StudyOptions,
): Promise<object> {
  const { model } = simulated;
  const ranks = await eachSet(`calibration of ${model.model}`, options, async (random) => [
    ...(await calibrationRanks(simulated, bounds, 100, random)),
    dayRank(simulated, bounds, random),
  ]);
  const names = [...parametersOf(model).map(({ id }) => id), 'effect', 'day'];
  return {
    check: 'calibration',
    model: model.model,
    sets: ranks.length,
    ...calibrationOf(names, ranks),
  };
}
