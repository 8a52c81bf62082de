/** A model's fit as it goes on: chains that run in rounds, until the quantiles that they predict have settled. */
import { spreadSites } from '../data/points';
import type { Job } from '../jobs/executor';
import { foretold } from '../jobs/time-left';
import { checkChains, rankNormalised } from '../math/chains';
import { Random } from '../math/random';
import { evenlyTaken } from '../math/summary';
import type { Part } from '../results/parts';
import type { ValueInfo } from '../results/quantities';
import type { Row } from '../results/row';
import { CHAINS, type Chains, type ChainTask, runChains } from '../sampling/chains';
import { posteriorOf } from '../sampling/posterior';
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
  /** Gets the members so far, which have not been checked. */
  onRound?: (members: Member[]) => Promise<void>;
}

/** Called again with more draws, it goes on from where it stopped. */
export type Fitting = (effort: Effort) => Promise<Fitted>;

export interface Hierarchy<State, Shared> extends Pick<Fitted, 'model' | 'name' | 'days'> {
  gauges: Gauges;
  task: ChainTask<State, Shared>;
  shared: Shared;
  start: (random: Random, chain: number) => State;
  memberOf: (draw: number[]) => Member;
  /** What is reported, as functions of a draw. */
  reported: (ValueInfo & { of: (draw: number[]) => number })[];
  /** From the draws of all the chains, once they have settled. */
  findings?: (
    draws: number[][],
    parameters: boolean,
  ) => Partial<Pick<Fitted, 'parts' | 'output' | 'notes'>>;
}

const [WARM_UP, ROUND, MOST_EXTENSION] = [50, 25, 3];
const [MOST_R_HAT, FEWEST_EFFECTIVE] = [1.05, 200];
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
    states ??= chains.map((chain) => hierarchy.start(new Random(seed, 'start', chain), chain));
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

  function verdictAt(length: number): { settled: boolean; rHat: number; effectiveSize: number } {
    const traces = byQuantity(probed.map((own) => own.slice(0, length)));
    const checks = traces[0].flatMap((first, k) =>
      first.every((value) => value === first[0])
        ? []
        : checkChains(rankNormalised(traces.map((chain) => chain[k]))),
    );
    const [rHat, effectiveSize] = [
      Math.max(1, ...checks.map((check) => check.rHat)),
      Math.min(CHAINS * length, ...checks.map((check) => check.effectiveSize)),
    ];
    return { rHat, effectiveSize, settled: rHat < MOST_R_HAT && effectiveSize > FEWEST_EFFECTIVE };
  }
  const drawsTo = (length: number): number[][] => draws.flatMap((own) => own.slice(0, length));
  const membersTo = (length: number): Member[] =>
    evenlyTaken(drawsTo(length), MOST_MEMBERS).map(memberOf);

  return async (effort) => {
    const least = ROUND * Math.ceil(effort.draws / CHAINS / ROUND);
    let [length, phase] = [0, 'Sampling'];
    // Rounds that were run before are reused, so the result does not depend on what was asked earlier.
    while (length < least || (length < MOST_EXTENSION * least && !verdictAt(length).settled)) {
      length += ROUND;
      if (draws[0].length >= length) continue;
      const start = performance.now();
      await runRound(effort, Math.max(least, length), length > least ? 'Sampling on' : phase);
      if (length === ROUND)
        phase = foretold(
          phase,
          (((performance.now() - start) / 1000) * (least - ROUND)) / (WARM_UP + ROUND),
        );
      await effort.onRound?.(membersTo(length));
    }
    const { settled, ...figures } = verdictAt(length);
    const parameters = reported.map(({ id, title, units, decimals }) => ({
      id,
      title,
      units,
      decimals,
    }));
    const own = byQuantity(
      draws.map((chain) =>
        chain.slice(0, length).map((draw) => reported.map(({ of }) => of(draw))),
      ),
    );
    const posteriors = parameters.map((info, k) =>
      posteriorOf(
        [info],
        own.map((chain) => [chain[k]]),
      ),
    );
    const stuck = parameters.filter((_, k) => !posteriors[k].settled).map(({ title }) => title);
    const row = Object.assign({}, ...posteriors.map((posterior) => posterior.row)) as Row;
    const found = settled ? hierarchy.findings?.(drawsTo(length), stuck.length === 0) : undefined;
    const doubt = settled
      ? stuck.length > 0 &&
        `The predictions have converged, but some parameters have not, and get no estimate: ${stuck.join('; ')}. More draws may settle them (--draws).`
      : `The chains have not converged, so nothing is predicted: the largest R-hat of a quantile is ${figures.rHat.toFixed(2)}, and the smallest effective sample ${Math.round(figures.effectiveSize)}, where under ${MOST_R_HAT} and over ${FEWEST_EFFECTIVE} are needed. Take more draws (--draws).`;
    return {
      ...{ model, name, days, settled, parameters, members: settled ? membersTo(length) : [] },
      row: settled ? row : Object.fromEntries(Object.keys(row).map((id) => [id, NaN])),
      intervals: '95% credible interval',
      notes: [...(doubt ? [doubt] : []), ...(found?.notes ?? [])],
      parts: [...(found?.parts ?? []), posteriorOf(parameters, own).part],
      output: {
        sampler: { converged: settled, draws: CHAINS * length, ...figures },
        ...found?.output,
      },
    };
  };
}
