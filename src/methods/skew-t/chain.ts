/** The sampler of the skew-t mixture. Where days are independent, w and σ² are integrated out of all but two of its updates. */
import { drawGamma, logChiSquared } from '../../math/chi-squared';
import type { Random } from '../../math/random';
import { mean } from '../../math/summary';
import { reduced } from '../../math/tail-shape';
import { BELOW, type Censored, EXACT, MISSING } from '../../prediction/censored';
import { daysBy } from '../../prediction/fields';
import type { Gauges } from '../../prediction/gauges';
import { layerOf, logDistances } from '../../prediction/layer';
import { takeColumns } from '../../prediction/rows';
import { type Roughness, surfacesOf } from '../../prediction/surface';
import { chainTask, type Step } from '../../sampling/chains';
import { type Assignment, drawLabels, fillHidden, residualsOf } from './days';
import { logDensities, logJoint, type Regime, type Residuals, scoresOf } from './regime';
import { drawMeans, moveRegime, priorRegime, type Setting } from './updates';

/** It can be sent to another thread. Its limits are in standard deviations, before the transform. */
export interface Problem extends Censored {
  gauges: Gauges;
  regimes: number;
  autoregressive: boolean;
}

export interface Mixture {
  /** ξ of the transform log(1 + ξy)/ξ. */
  shape: number;
  /** The autocorrelations of the two scores. */
  memories: number[];
  roughness: Roughness;
  regimes: Regime[];
}

export interface State extends Mixture, Assignment {
  concentration: number;
}

const NAMES = ['weight', 'skew', 'freedom', 'scale', 'range', 'smoothness', 'nugget'] as const;

/** A draw begins with ξ, the two autocorrelations, and the number of regimes that have days. */
const drawOf = ({ shape, memories, labels, roughness, regimes }: State): number[] => [
  ...[shape, ...memories, new Set(labels).size, roughness.cell, roughness.variance],
  ...regimes.flatMap((regime) => [...NAMES.map((name) => regime[name]), ...regime.means]),
];

export function mixtureIn(
  [shape, first, second, , cell, variance, ...rest]: number[],
  size: number,
): Mixture {
  const regimes: Regime[] = [];
  for (let at = 0; at < rest.length; at += NAMES.length + size) {
    const numbers = Object.fromEntries(NAMES.map((name, k) => [name, rest[at + k]])) as Omit<
      Regime,
      'means'
    >;
    regimes.push({
      ...numbers,
      means: Float64Array.from(rest.slice(at + NAMES.length, at + NAMES.length + size)),
    });
  }
  return { shape, memories: [first, second], roughness: { cell, variance }, regimes };
}

export const [USUAL_SPREAD, SHAPE_SPREAD] = [0.3, 0.25];

/** Transformed values to start from, with a missing one at the mean of its day. */
export function firstFilled(
  { kinds }: Censored,
  limits: Float64Array,
  count: number,
): Float64Array {
  const [sums, seen] = [new Float64Array(count), new Float64Array(count)];
  kinds.forEach((kind, at) => {
    if (kind === MISSING) return;
    sums[at % count] += limits[at];
    seen[at % count]++;
  });
  return limits.map((limit, at) =>
    kinds[at] === MISSING
      ? sums[at % count] / seen[at % count] || 0
      : limit - (kinds[at] === BELOW ? 0.1 : 0),
  );
}

/** Days start in `groups` by their level, which differ between the chains. */
export function startOf(problem: Problem, groups: number, range: number): State {
  const {
    gauges: { count, x },
  } = problem;
  const filled = firstFilled(problem, problem.limits, count);
  const levels = Array.from({ length: count }, (_, t) => mean(takeColumns(filled, count, [t])));
  const [sorted, used] = [levels.toSorted((a, b) => a - b), Math.min(groups, problem.regimes)];
  const labels = levels.map((level) => Math.floor((used * sorted.indexOf(level)) / count));
  const regimes = Array.from({ length: problem.regimes }, (_, k) => ({
    ...{
      weight: 1 / problem.regimes,
      skew: 0,
      freedom: 6,
      scale: 0.3,
      range: Math.min(range, 3),
      smoothness: 0.5,
      nugget: 0.2,
    },
    means: x.map(() => sorted[Math.floor((Math.min(k, used - 1) * count) / used)]),
  }));
  const states = labels.map((): [number, number] => [0.5, 0.3]);
  return {
    shape: 0,
    memories: [0, 0],
    concentration: 1,
    roughness: { cell: 12, variance: USUAL_SPREAD ** 2 },
    regimes,
    filled,
    labels,
    states,
  };
}

const THINNING = 4;
const total = (logs: Float64Array): number => logs.length * mean(logs);

function resume(state: State, problem: Problem): Step {
  const { gauges, kinds, autoregressive } = problem;
  const [{ count, clock }, surfaces, logs] = [gauges, surfacesOf(gauges), logDistances(gauges)];
  const layers = state.regimes.map((regime) => layerOf(regime, logs));
  const transformed = (shape: number): Float64Array =>
    problem.limits.map((value) => reduced(value, shape));
  let limits = transformed(state.shape);
  const hasHidden = kinds.some((kind) => kind !== EXACT);

  /** The log copula of a day and the one before. */
  function logLink(scores: number[][], t: number, memories: number[] = state.memories): number {
    if (t < 1 || t >= count || clock[t] - clock[t - 1] !== 1) return 0;
    return memories.reduce(
      (sum, phi, k) =>
        sum +
        (scores[t][k] ** 2 -
          (scores[t][k] - phi * scores[t - 1][k]) ** 2 / (1 - phi * phi) -
          Math.log(1 - phi * phi)) /
          2,
      0,
    );
  }
  const logLinks = (scores: number[][], memories?: number[]): number =>
    scores.reduce((sum, _, t) => sum + logLink(scores, t, memories), 0);
  const scoresNow = (): number[][] =>
    state.states.map((own, t) => scoresOf(state.regimes[state.labels[t]], own));

  function moveDays(random: Random): void {
    const drawn = drawLabels(state.regimes, layers, state.filled, random);
    if (!autoregressive) return void Object.assign(state, drawn);
    const scores = scoresNow();
    for (const [t, label] of drawn.labels.entries()) {
      const [kept, before] = [scores[t], logLink(scores, t) + logLink(scores, t + 1)];
      scores[t] = scoresOf(state.regimes[label], drawn.states[t]);
      if (logLink(scores, t) + logLink(scores, t + 1) - before > -random.exponential())
        [state.labels[t], state.states[t]] = [label, drawn.states[t]];
      else scores[t] = kept;
    }
    for (const k of state.memories.keys()) {
      const tried = state.memories.with(k, Math.abs(state.memories[k] + 0.15 * random.normal()));
      if (tried[k] < 1 && logLinks(scores, tried) - logLinks(scores) > -random.exponential())
        state.memories = tried;
    }
  }

  function likelihoodOf(days: number[]): Setting['likelihood'] {
    if (!autoregressive) return (regime, residuals) => total(logDensities(regime, residuals));
    const scores = scoresNow();
    return (regime, residuals) => {
      for (const t of days) scores[t] = scoresOf(regime, state.states[t]);
      return days.reduce(
        (sum, t, k) => sum + logJoint(regime, residuals, k, state.states[t]),
        logLinks(scores),
      );
    };
  }

  function moveRegimes(groups: Map<number, number[]>, random: Random): Map<number, Residuals> {
    const found = new Map<number, Residuals>();
    for (const [k, days] of groups) {
      const setting = {
        values: takeColumns(state.filled, count, days),
        logs,
        surfaces,
        roughness: state.roughness,
        likelihood: likelihoodOf(days),
        collapsed: !autoregressive,
      };
      const means = drawMeans(
        state.regimes[k],
        layers[k],
        days.map((t) => state.states[t]),
        setting,
        random,
      );
      const { regime, layer, residuals } = moveRegime(
        { ...state.regimes[k], means },
        layers[k],
        setting,
        random,
      );
      [state.regimes[k], layers[k]] = [regime, layer];
      found.set(k, residuals);
    }
    return found;
  }

  /** A censored value keeps its distance from its limit. */
  function moveShape(
    groups: Map<number, number[]>,
    residuals: Map<number, Residuals>,
    random: Random,
  ): void {
    const shape =
      state.shape + (random.logUniform(0.2, 3) * random.normal()) / Math.sqrt(kinds.length);
    const moved = transformed(shape);
    const filled = state.filled.map((value, at) =>
      kinds[at] === MISSING ? value : value + moved[at] - limits[at],
    );
    let gain = (state.shape ** 2 - shape ** 2) / (2 * SHAPE_SPREAD ** 2);
    for (let at = 0; at < kinds.length; at++)
      if (kinds[at] === EXACT) gain += state.shape * limits[at] - shape * moved[at];
    for (const [k, days] of groups) {
      const [regime, likelihood, own] = [state.regimes[k], likelihoodOf(days), residuals.get(k)];
      if (own)
        gain +=
          likelihood(
            regime,
            residualsOf(layers[k], regime.means, takeColumns(filled, count, days)),
          ) - likelihood(regime, own);
    }
    if (Math.abs(shape) < 1 && gain > -random.exponential())
      [state.shape, state.filled, limits] = [shape, filled, moved];
  }

  /** The weights by breaking a stick, and the regimes that have no days from their prior. */
  function moveRest(groups: Map<number, number[]>, random: Random): void {
    state.roughness = surfaces.drawRoughness(
      [...groups.keys()].map((k) => state.regimes[k].means),
      USUAL_SPREAD,
      random,
    );
    let [later, logLeft] = [count, 0];
    for (const k of state.regimes.keys()) {
      const own = groups.get(k)?.length ?? 0;
      if (own === 0)
        layers[k] = layerOf(
          (state.regimes[k] = priorRegime(surfaces.drawOffsets(state.roughness, random), random)),
          logs,
        );
      later -= own;
      const logOdds =
        k === problem.regimes - 1
          ? Infinity
          : logChiSquared(2 + 2 * own, random) -
            logChiSquared(2 * (state.concentration + later), random);
      state.regimes[k].weight = Math.exp(logLeft) / (1 + Math.exp(-logOdds));
      if (logOdds < Infinity)
        logLeft -= Math.max(logOdds, 0) + Math.log1p(Math.exp(-Math.abs(logOdds)));
    }
    state.concentration = drawGamma(problem.regimes, random) / (1 - logLeft);
  }

  return async ({ random }, pause) => {
    for (let left = THINNING; left > 0; left--) {
      await pause();
      if (hasHidden) fillHidden(state.regimes, layers, { kinds, limits }, state, random);
      const groups = daysBy(state.labels);
      moveShape(groups, moveRegimes(groups, random), random);
      await pause();
      moveRest(groups, random);
      moveDays(random);
    }
    return drawOf(state);
  };
}

export const CHAIN = chainTask('skew-t.chain', resume);
