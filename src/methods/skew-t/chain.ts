/** The sampler of the skew-t mixture. Each day's w and σ² are integrated out of all but two of its updates. */
import type { Random } from '../../math/random';
import { mean, standardDeviation, sum } from '../../math/summary';
import { reduced } from '../../math/tail-shape';
import { BELOW, type Censored, EXACT, MISSING } from '../../prediction/censored';
import type { Gauges } from '../../prediction/gauges';
import { layerOf, logDistances } from '../../prediction/layer';
import { indicesBy, takeColumns } from '../../prediction/rows';
import { type Roughness, surfacesOf } from '../../prediction/surface';
import { chainTask, type Step } from '../../sampling/chains';
import { type Assignment, drawLabels, fillHidden, residualsOf } from './days';
import { logLink, logLinks, moveLevels, moveMemories } from './memory';
import {
  type DayState,
  liftOf,
  logDensities,
  logOfLift,
  type Regime,
  type Residuals,
  scoresOf,
  standingOf,
  stateAt,
} from './regime';
import { drawMeans, type Likelihood, moveRegime, priorRegime, type Standpoint } from './updates';
import { drawWeights, reordered } from './weights';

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

/**
 * Every regime starts with days, since one that is not needed soon empties, while a draw from the prior seldom fits a day.
 * They are sorted by their level with some noise, which differs between the chains.
 */
export function startOf(problem: Problem, range: number, random: Random): State {
  const [{ count, x }, used] = [problem.gauges, problem.regimes];
  const filled = firstFilled(problem, problem.limits, count);
  const exact = Array.from({ length: count }, (_, t) => mean(takeColumns(filled, count, [t])));
  const blur = standardDeviation(exact) / 2;
  const levels = exact.map((level) => level + blur * random.normal());
  const sorted = levels.toSorted((a, b) => a - b);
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
    means: x.map(() => sorted[Math.floor((k * count) / used)]),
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

/** A regime that has days, and what moves their w and σ² along with it. */
interface Group extends Standpoint {
  days: number[];
  follow: (to: Regime, own: Residuals) => void;
}

function resume(state: State, problem: Problem): Step {
  const { gauges, kinds, autoregressive } = problem;
  const [{ count, clock }, surfaces, logs] = [gauges, surfacesOf(gauges), logDistances(gauges)];
  let layers = state.regimes.map((regime) => layerOf(regime, logs));
  const transformed = (shape: number): Float64Array =>
    problem.limits.map((value) => reduced(value, shape));
  let limits = transformed(state.shape);
  const hasHidden = kinds.some((kind) => kind !== EXACT);

  /** By day, where days depend. */
  let scores: number[][] = [];
  function settle(t: number, label: number, own: DayState): void {
    [state.labels[t], state.states[t]] = [label, own];
    scores[t] = scoresOf(state.regimes[label], own);
  }

  function moveDays(random: Random): void {
    const { residuals, ...drawn } = drawLabels(state.regimes, layers, state.filled, random);
    if (!autoregressive) return void Object.assign(state, drawn);
    const around = (t: number): number =>
      logLink(scores, clock, state.memories, t) + logLink(scores, clock, state.memories, t + 1);
    for (const [t, label] of drawn.labels.entries()) {
      const [before, kept] = [around(t), [state.labels[t], state.states[t]] as const];
      settle(t, label, drawn.states[t]);
      if (!(around(t) - before > -random.exponential())) settle(t, ...kept);
    }
    const [first, second] = moveMemories(scores, clock, state.memories, random);
    const liftAt = (score: number, t: number): number => liftOf(score, state.states[t][1]);
    const { levels, memory } = moveLevels(
      { levels: Float64Array.from(scores, ([level]) => level), memory: first },
      clock,
      (tried) =>
        state.labels.reduce(
          (log, k, t) =>
            log +
            logOfLift(state.regimes[k], residuals[k], t, [liftAt(tried[t], t), state.states[t][1]]),
          0,
        ),
      random,
    );
    levels.forEach((level, t) => ([state.states[t][0], scores[t][0]] = [liftAt(level, t), level]));
    state.memories = [memory, second];
  }

  /**
   * Where days depend, w and σ² cannot be integrated out. Each day keeps its standing instead, so they follow any
   * change, and only the copula is added. This gives a function that moves the days to a regime and residuals.
   */
  function following(
    days: number[],
    { regime, residuals }: Standpoint,
  ): (to: Regime, own: Residuals) => void {
    if (!autoregressive) return () => undefined;
    const standings = days.map((t, k) => standingOf(regime, residuals, k, state.states[t]));
    return (to, own) =>
      days.forEach(
        (t, k) => (scores[t] = scoresOf(to, (state.states[t] = stateAt(to, own, k, standings[k])))),
      );
  }
  const logCopula = (): number => logLinks(scores, clock, state.memories);

  function moveRegimes(groups: Map<number, number[]>, random: Random): Group[] {
    return Array.from(groups, ([k, days]) => {
      const [layer, values] = [layers[k], takeColumns(state.filled, count, days)];
      const setting = { values, logs, surfaces, roughness: state.roughness };
      const states = days.map((t) => state.states[t]);
      const means = drawMeans(state.regimes[k], layer, states, setting, random);
      const start = {
        regime: { ...state.regimes[k], means },
        layer,
        residuals: residualsOf(layer, means, values),
      };
      const follow = following(days, start);
      const likelihood: Likelihood = (regime, residuals) => {
        follow(regime, residuals);
        return sum(logDensities(regime, residuals)) + logCopula();
      };
      const end = moveRegime(start, setting, likelihood, random);
      follow(end.regime, end.residuals);
      [state.regimes[k], layers[k]] = [end.regime, end.layer];
      return { ...end, days, follow };
    });
  }

  /** A censored value keeps its distance from its limit. */
  function moveShape(groups: Group[], random: Random): void {
    const shape =
      state.shape + (random.logUniform(0.2, 3) * random.normal()) / Math.sqrt(kinds.length);
    const moved = transformed(shape);
    const filled = state.filled.map((value, at) =>
      kinds[at] === MISSING ? value : value + moved[at] - limits[at],
    );
    let gain = (state.shape ** 2 - shape ** 2) / (2 * SHAPE_SPREAD ** 2);
    for (let at = 0; at < kinds.length; at++)
      if (kinds[at] === EXACT) gain += state.shape * limits[at] - shape * moved[at];
    gain -= logCopula();
    for (const { days, regime, layer, residuals, follow } of groups) {
      const own = residualsOf(layer, regime.means, takeColumns(filled, count, days));
      follow(regime, own);
      gain += sum(logDensities(regime, own)) - sum(logDensities(regime, residuals));
    }
    if (Math.abs(shape) < 1 && gain + logCopula() > -random.exponential())
      [state.shape, state.filled, limits] = [shape, filled, moved];
    else for (const { regime, residuals, follow } of groups) follow(regime, residuals);
  }

  /** The roughness, the regimes' order and weights, and from their prior those that have no days. */
  function moveRest(groups: Map<number, number[]>, random: Random): void {
    state.roughness = surfaces.roughnessGiven(
      [...groups.keys()].map((k) => state.regimes[k].means),
      USUAL_SPREAD,
    )(random);
    const counts = state.regimes.map((_, k) => groups.get(k)?.length ?? 0);
    const order = reordered(counts, state.concentration, random);
    const { weights, concentration } = drawWeights(
      order.map((k) => counts[k]),
      state.concentration,
      random,
    );
    const regimes = order.map((k, place) => ({
      ...(counts[k] > 0
        ? state.regimes[k]
        : priorRegime(surfaces.drawOffsets(state.roughness, random), random)),
      weight: weights[place],
    }));
    layers = order.map((k, place) => (counts[k] > 0 ? layers[k] : layerOf(regimes[place], logs)));
    Object.assign(state, {
      regimes,
      concentration,
      labels: state.labels.map((k) => order.indexOf(k)),
    });
  }

  return async ({ random }, pause) => {
    if (autoregressive)
      scores = state.states.map((own, t) => scoresOf(state.regimes[state.labels[t]], own));
    for (let left = THINNING; left > 0; left--) {
      await pause();
      if (hasHidden) fillHidden(state.regimes, layers, { kinds, limits }, state, random);
      const groups = indicesBy(state.labels);
      moveShape(moveRegimes(groups, random), random);
      await pause();
      moveRest(groups, random);
      moveDays(random);
    }
    return drawOf(state);
  };
}

export const CHAIN = chainTask('skew-t.chain', resume);
