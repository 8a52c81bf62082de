/** Adjusted composite Bayes, reported like a neural fit. */
import { requireWhole } from '../../data/refusal';
import { onLogScale } from '../../likelihood/pairwise';
import { checkChains } from '../../math/chains';
import { quantile } from '../../math/summary';
import { dependenceAt } from '../../processes/prior';
import { annotator } from '../../regions/annotate';
import { rowFromDraws } from '../../results/reporter';
import { QUANTITIES } from '../../results/results';
import type { FitRequest, MethodFit } from '../method';
import { maximisePairs } from '../pairwise/run';
import { METHOD_DEFAULTS } from '..';
import { type Adjustment, sampleComposite } from './sampler';

const TRACED = ['range', 'kappa', 'alpha', 'omega'] as const;

function doubtsAbout(
  adjustment: Adjustment,
  traces: { rHat: number; effectiveSize: number }[],
): string[] {
  const unsettled = traces.some(({ rHat, effectiveSize }) => !(rHat < 1.1 && effectiveSize > 100));
  return [
    ...(unsettled
      ? [
          'The chains have not settled (R-hat over 1.1, or under 100 effective draws), so take more draws.',
        ]
      : []),
    ...(adjustment === 'none' ? ['Without an adjustment these intervals are far too narrow.'] : []),
  ];
}

export async function byCompositeBayes(request: FitRequest): Promise<MethodFit> {
  const { seed, checkpoint } = request;
  const { adjustment = METHOD_DEFAULTS.adjustment, draws = METHOD_DEFAULTS.draws } =
    request.options;
  requireWhole('The number of draws', draws, 200, 1e6);
  const {
    data,
    fit: mode,
    prior,
    reporter,
    statistics,
    blockLength,
    notes,
  } = await maximisePairs(request);
  const between = (done: number, total: number): Promise<void> =>
    checkpoint({ phase: 'Sampling', done, total });
  const { chains, acceptance } = await sampleComposite(data, mode, prior, {
    adjustment,
    draws,
    seed,
    between,
  });

  const drawn = chains.map((chain) =>
    Array.from(chain[0], (_, i) =>
      dependenceAt(
        onLogScale(prior),
        chain.map((trace) => trace[i]),
      ),
    ),
  );
  const medians = chains[0].map((_, k) =>
    quantile(Float64Array.from(chains.flatMap((chain) => [...chain[k]])), 0.5),
  );
  const dependence = dependenceAt(onLogScale(prior), medians);
  const row = rowFromDraws(reporter, dependence, drawn.flat(), statistics.cell);
  const traces = TRACED.slice(0, medians.length).map((name) => {
    const byChain = drawn.map((chain) =>
      Float64Array.from(
        chain,
        (draw) => reporter.values(draw, statistics.cell)[QUANTITIES.indexOf(name)],
      ),
    );
    return { name, chains: byChain, ...checkChains(byChain) };
  });
  return {
    dependence,
    row,
    flags: annotator(prior)(row, dependence, statistics),
    intervals: 'composite',
    blockLength,
    notes: [...notes, ...doubtsAbout(adjustment, traces)],
    sampler: { adjustment, acceptance, traces },
  };
}
