/** A model's fit as it goes on: chains that run in rounds, until the quantiles that they predict have settled. */
import { spreadSites } from '../data/points';
import type { Job } from '../jobs/executor';
import { foretold } from '../jobs/time-left';
import { type ChainCheck, checkChains, rankNormalised } from '../math/chains';
import { Random } from '../math/random';
import { evenlyTaken } from '../math/summary';
import type { Part } from '../results/parts';
import type { ValueInfo } from '../results/quantities';
import type { Row } from '../results/row';
import { CHAINS, type Chains, type ChainTask, runChains } from '../sampling/chains';
import {
  FEWEST_FOR_ESTIMATE,
  MOST_R_HAT,
  type Posterior,
  posteriorOf,
} from '../sampling/posterior';
import { type Gauges, type Places, takePlaces } from './gauges';
import type { Member } from './member';

export interface Fitted {
  model: string;
  /** As in "the Huser–Wadsworth model". */
  name: string;
  /** Those of the record that the dependence was fitted to. */
  days: number[];
  /** Whether the members can be believed. */
  settled: boolean;
  members: Member[];
  parameters: ValueInfo[];
  row: Row;
  intervals: string;
  notes: string[];
  parts: Part[];
  /** For the line that is printed. */
  output: Record<string, unknown>;
}

export interface Effort extends Job {
  /** Over all the chains. They run on beyond it if they must. */
  draws: number;
  /** Whether they stop once the predictions have converged, whatever the parameters have done. */
  predictionsOnly?: boolean;
  /** Gets the members so far, which have not been checked. */
  onRound?: (members: Member[]) => Promise<void>;
}

/** Called again with more draws, it goes on from where it stopped. */
export type Fitting = (effort: Effort) => Promise<Fitted>;

export interface Hierarchy<State, Shared> extends Pick<Fitted, 'model' | 'name' | 'days'> {
  gauges: Gauges;
  task: ChainTask<State, Shared>;
  shared: Shared;
  start: (random: Random) => State;
  memberOf: (draw: number[]) => Member;
  /** The chains run on to at most this many times the draws that were asked for. */
  patience?: number;
  /** What is reported, as functions of a draw. */
  reported: (ValueInfo & { of: (draw: number[]) => number })[];
  /** From the draws of all the chains, once the predictions have settled. A parameter that has not is NaN in the `row`. */
  findings?: (draws: number[][], row: Row) => Partial<Pick<Fitted, 'parts' | 'output' | 'notes'>>;
}

const [WARM_UP, ROUND, USUAL_PATIENCE] = [50, 25, 4];
const FEWEST_EFFECTIVE = 200;
const [PROBES, PROBED_LEVELS] = [4, [0.9, 0.99]];
const MOST_MEMBERS = 400;

/** Halfway from each of some far-flung gauges to its nearest neighbour. */
function probesAmong(gauges: Gauges): Places {
  const sites = spreadSites(gauges, PROBES);
  const neighbours = sites.map((site) => {
    const squares = gauges.x.map((x, k) =>
      k === site ? Infinity : (x - gauges.x[site]) ** 2 + (gauges.y[k] - gauges.y[site]) ** 2,
    );
    return squares.indexOf(Math.min(...squares));
  });
  const [own, near] = [takePlaces(gauges, sites), takePlaces(gauges, neighbours)];
  return {
    ...own,
    x: own.x.map((x, k) => (x + near.x[k]) / 2),
    y: own.y.map((y, k) => (y + near.y[k]) / 2),
  };
}

const byQuantity = (chains: number[][][]): Chains =>
  chains.map((draws) => draws[0].map((_, k) => Float64Array.from(draws, (draw) => draw[k])));

interface Verdict extends ChainCheck {
  settled: boolean;
}

/** A quantile that is the same in every draw, as on a dry day, has nothing to settle. */
function verdictOn(quantiles: Chains): Verdict {
  const checks = quantiles[0].flatMap((first, k) =>
    first.every((value) => value === first[0])
      ? []
      : checkChains(rankNormalised(quantiles.map((chain) => chain[k]))),
  );
  const [rHat, effectiveSize] = [
    Math.max(1, ...checks.map((check) => check.rHat)),
    Math.min(CHAINS * quantiles[0][0].length, ...checks.map((check) => check.effectiveSize)),
  ];
  return { rHat, effectiveSize, settled: rHat < MOST_R_HAT && effectiveSize > FEWEST_EFFECTIVE };
}

/** The verdict on the predictions, with the reported parameters' traces, and each one's posterior. */
interface Standing extends Verdict {
  traces: Chains;
  posteriors: Posterior[];
}

export function chainFitting<State, Shared>(
  hierarchy: Hierarchy<State, Shared>,
  seed: number,
): Fitting {
  const { model, name, days, gauges, task, shared, memberOf, reported } = hierarchy;
  const [probes, chains] = [probesAmong(gauges), [...Array(CHAINS).keys()]];
  let states: State[] | undefined;
  /** By chain and then by draw. */
  const [draws, probed] = [0, 1].map(() => chains.map((): number[][] => []));

  async function runRound(job: Job, goal: number, phase: string): Promise<void> {
    const kept = draws[0].length;
    const before = CHAINS * (kept && WARM_UP + kept);
    const checkpoint: Job['checkpoint'] = ({ done }) =>
      job.checkpoint({ phase, done: before + done, total: CHAINS * (WARM_UP + goal) });
    const plan = {
      seed: new Random(seed, 'round', kept).index(2 ** 31),
      warmUp: kept ? 0 : WARM_UP,
      length: ROUND,
    };
    states ??= chains.map((chain) => hierarchy.start(new Random(seed, 'start', chain)));
    const run = await runChains(task, shared, states, plan, { ...job, checkpoint });
    const fresh = run.chains.map((chain) =>
      Array.from(chain[0], (_, i) => chain.map((trace) => trace[i])),
    );
    const quantiles: number[][][] = chains.map(() => []);
    for (const chain of chains)
      for (const [i, draw] of fresh[chain].entries()) {
        await checkpoint({ phase, done: CHAINS * (plan.warmUp + ROUND), total: 0 });
        const { margins } = memberOf(draw)(probes, new Random(seed, 'probes', chain, kept + i));
        quantiles[chain].push(margins.flatMap(({ quantile }) => PROBED_LEVELS.map(quantile)));
      }
    // Only now, so that a round that is cancelled leaves no trace.
    states = run.states;
    for (const chain of chains) {
      draws[chain].push(...fresh[chain]);
      probed[chain].push(...quantiles[chain]);
    }
  }

  const parameters = reported.map(({ id, title, units, decimals }) => ({
    id,
    title,
    units,
    decimals,
  }));
  function standingAt(length: number): Standing {
    const traces = byQuantity(
      draws.map((chain) =>
        chain.slice(0, length).map((draw) => reported.map(({ of }) => of(draw))),
      ),
    );
    return {
      ...verdictOn(byQuantity(probed.map((own) => own.slice(0, length)))),
      traces,
      posteriors: parameters.map((info, k) =>
        posteriorOf(
          [info],
          traces.map((chain) => [chain[k]]),
        ),
      ),
    };
  }
  const drawsTo = (length: number): number[][] => draws.flatMap((own) => own.slice(0, length));
  const membersTo = (length: number): Member[] =>
    evenlyTaken(drawsTo(length), MOST_MEMBERS).map(memberOf);

  function fittedFrom(length: number, standing: Standing): Fitted {
    const { settled, traces, posteriors, ...figures } = standing;
    const stuck = parameters.filter((_, k) => !posteriors[k].settled);
    const row = Object.assign({}, ...posteriors.map((posterior) => posterior.row)) as Row;
    const found = settled ? hierarchy.findings?.(drawsTo(length), row) : undefined;
    const doubt = settled
      ? stuck.length > 0 &&
        `The predictions have converged, but some parameters have not, and get no estimate: ${stuck.map(({ title }) => title).join('; ')}. More draws may settle them (--draws).`
      : `The chains have not converged, so nothing is predicted: the largest R-hat of a quantile is ${figures.rHat.toFixed(2)}, and the smallest effective sample ${Math.round(figures.effectiveSize)}, where under ${MOST_R_HAT} and over ${FEWEST_EFFECTIVE} are needed. Take more draws (--draws).`;
    return {
      ...{ model, name, days, settled, parameters, members: settled ? membersTo(length) : [] },
      row: settled ? row : Object.fromEntries(Object.keys(row).map((id) => [id, NaN])),
      intervals: '95% credible interval',
      notes: [...(doubt ? [doubt] : []), ...(found?.notes ?? [])],
      parts: [...(found?.parts ?? []), posteriorOf(parameters, traces).part],
      output: {
        sampler: { converged: settled, draws: CHAINS * length, ...figures },
        ...found?.output,
      },
    };
  }

  return async (effort) => {
    const least = ROUND * Math.ceil(effort.draws / CHAINS / ROUND);
    const most = (hierarchy.patience ?? USUAL_PATIENCE) * least;
    let phase = 'Sampling';
    for (let length = ROUND; ; length += ROUND) {
      // Rounds that were run before are reused, so the result does not depend on what was asked earlier.
      if (draws[0].length < length) {
        const start = performance.now();
        await runRound(effort, Math.max(least, length), length > least ? 'Sampling on' : phase);
        const pace = (performance.now() - start) / 1000 / (WARM_UP + ROUND);
        if (length === ROUND) phase = foretold(phase, pace * (least - ROUND));
        await effort.onRound?.(membersTo(length));
      }
      if (length < least) continue;
      const standing = standingAt(length);
      // Nothing is waited for that would still be short at the end.
      const inReach = ({ effectiveSize }: ChainCheck, needed: number): boolean =>
        effectiveSize * most > needed * length;
      const awaited = standing.settled
        ? !effort.predictionsOnly &&
          standing.posteriors.some(
            ({ settled, sampler }) => !settled && inReach(sampler, FEWEST_FOR_ESTIMATE),
          )
        : 2 * length < most || inReach(standing, FEWEST_EFFECTIVE);
      if (length >= most || !awaited) return fittedFrom(length, standing);
    }
  };
}
