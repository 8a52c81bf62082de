/** From chains to estimates, intervals and a verdict on whether they can be believed. */
import { type ChainCheck, checkChains } from '../math/chains';
import { centralInterval, evenlyTaken, quantile } from '../math/summary';
import type { TracesPart } from '../results/parts';
import type { ValueInfo } from '../results/quantities';
import { type Row, rowOf } from '../results/row';
import type { Chains } from './chains';

export const [MOST_R_HAT, FEWEST_FOR_ESTIMATE] = [1.05, 100];
/** Of each chain, in a result that is saved and drawn. */
const MOST_KEPT = 1000;

const tracesOf = (chains: Chains, k: number): Float64Array[] => chains.map((chain) => chain[k]);

export const pooled = (chains: Chains, k: number): Float64Array =>
  Float64Array.from(tracesOf(chains, k).flatMap((trace) => [...trace]));

/** A quantity that is the same in every draw, as at an atom of its prior, has nothing to settle. */
function checkOf(chains: Chains, k: number): ChainCheck {
  const all = pooled(chains, k);
  return all.every((value) => value === all[0])
    ? { rHat: 1, effectiveSize: all.length }
    : checkChains(tracesOf(chains, k));
}

const passes = ({ rHat, effectiveSize }: ChainCheck): boolean =>
  rHat < MOST_R_HAT && effectiveSize > FEWEST_FOR_ESTIMATE;

/** In their first `count` quantities. */
export const haveSettled = (chains: Chains, count: number): boolean =>
  [...Array(count).keys()].every((k) => passes(checkOf(chains, k)));

export interface Posterior {
  settled: boolean;
  /** Medians and central 95% intervals, which are NaN if the chains have not settled. */
  row: Row;
  part: TracesPart;
  notes: string[];
  /** For the line that `tailmap fit` prints. */
  sampler: { converged: boolean; draws: number; rHat: number; effectiveSize: number };
}

/** `quantities` are the first of the chains'. */
export function posteriorOf(quantities: readonly ValueInfo[], chains: Chains): Posterior {
  const checks = quantities.map((_, k) => checkOf(chains, k));
  const settled = checks.every(passes);
  const rHat = Math.max(...checks.map((check) => check.rHat));
  const effectiveSize = Math.min(...checks.map((check) => check.effectiveSize));
  const figures = `the largest R-hat is ${rHat.toFixed(2)}, and the smallest effective sample ${Math.round(effectiveSize)}`;
  const rows = quantities.map(({ id }, k) => {
    const draws = pooled(chains, k);
    const [estimate, lower, upper] = settled
      ? [quantile(draws, 0.5), ...centralInterval(draws)]
      : [NaN, NaN, NaN];
    return rowOf(id, { estimate, lower, upper });
  });
  return {
    settled,
    row: Object.assign({}, ...rows) as Row,
    part: {
      ...{ kind: 'traces', id: 'chains', title: 'Chains', step: 'Draw' },
      caption: `The ${chains.length} chains should overlap: ${figures}.`,
      traces: quantities.map(({ id, title, units, decimals }, k) => ({
        ...{ id, title, units, decimals },
        chains: tracesOf(chains, k).map((trace) => evenlyTaken([...trace], MOST_KEPT)),
        remark: `R-hat ${checks[k].rHat.toFixed(2)}, ${Math.round(checks[k].effectiveSize)} effective`,
      })),
    },
    notes: settled
      ? []
      : [
          `The chains have not converged, so no estimate is given: ${figures}, where under ${MOST_R_HAT} and over ${FEWEST_FOR_ESTIMATE} are needed. Take more draws (--draws).`,
        ],
    sampler: {
      converged: settled,
      draws: chains.length * chains[0][0].length,
      rHat,
      effectiveSize,
    },
  };
}
