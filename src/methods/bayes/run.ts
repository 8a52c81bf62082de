/** Adjusted composite Bayes (Ribatet, Cooley and Davison 2012), from the pairwise maximum to a report. */
import { pauseIn } from '../../jobs/checkpoint';
import { onLogScale } from '../../likelihood/pairwise';
import { checkChains } from '../../math/chains';
import { quantile } from '../../math/summary';
import type { Dependence } from '../../processes/dependence';
import { dependenceAt } from '../../processes/prior';
import type { Region } from '../../regions/grid';
import type { LaggedSites } from '../../regions/stations';
import type { TracesPart } from '../../results/parts';
import { infoOf, QUANTITY } from '../../results/quantities';
import { addPercentiles, estimateRow } from '../../results/reporter';
import type { FitRequest } from '../method';
import { maximiseAtSites, maximiseOnGrid, type Maximum } from '../pairwise/maximise';
import { type DependenceFindings, reportRow } from '../report';
import type { BayesOptions } from './index';
import { type Adjustment, sampleComposite } from './sampler';

type BayesRequest = Pick<FitRequest<BayesOptions>, 'settings' | 'options' | 'seed' | 'checkpoint'>;

/** One for each coordinate that is sampled. */
const TRACED = ['range', 'kappa', 'alpha', 'omega'] as const;

const OFF_THE_MODE =
  'The search for the mode did not converge, so the adjustment, which is made there, may be wrong.';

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

async function sampleAround(
  { context, data, fit: mode }: Maximum,
  { options, seed, checkpoint }: BayesRequest,
): Promise<DependenceFindings> {
  const { prior, reporter, statistics } = context;
  const { chains, acceptance } = await sampleComposite(data, mode, prior, {
    ...options,
    seed,
    checkpoint,
  });

  const [pause, logPrior] = [pauseIn(checkpoint, 'Summarising'), onLogScale(prior)];
  const drawn: Dependence[][] = [];
  for (const chain of chains) {
    await pause();
    drawn.push(
      Array.from(chain[0], (_, i) =>
        dependenceAt(
          logPrior,
          chain.map((trace) => trace[i]),
        ),
      ),
    );
  }
  const medians = chains[0].map((_, k) =>
    quantile(Float64Array.from(chains.flatMap((chain) => [...chain[k]])), 0.5),
  );
  const dependence = dependenceAt(logPrior, medians);
  const [row, geometry] = [
    estimateRow(reporter, dependence, statistics.cell),
    reporter.geometryAt(statistics.cell),
  ];
  for (const id of reporter.quantities) {
    await pause();
    addPercentiles(row, [id], drawn.flat(), geometry);
  }
  const traces = [];
  for (const name of TRACED.slice(0, medians.length)) {
    await pause();
    const byChain = drawn.map((chain) => chain.map((draw) => QUANTITY[name].value(draw, geometry)));
    traces.push({
      name,
      chains: byChain,
      ...checkChains(byChain.map((chain) => Float64Array.from(chain))),
    });
  }

  const [worstRHat, fewest] = [
    Math.max(...traces.map(({ rHat }) => rHat)),
    Math.min(...traces.map(({ effectiveSize }) => effectiveSize)),
  ];
  const part: TracesPart = {
    kind: 'traces',
    id: 'chains',
    title: 'Chains',
    caption: `Four chains, which should overlap. ${Math.round(100 * acceptance)}% of proposals were accepted. The largest R-hat is ${worstRHat.toFixed(2)}, and the smallest effective sample ${Math.round(fewest)}.`,
    step: 'Draw',
    traces: traces.map((trace) => ({
      ...infoOf(trace.name),
      chains: trace.chains,
      remark: `R-hat ${trace.rHat.toFixed(2)}, ${Math.round(trace.effectiveSize)} effective`,
    })),
  };
  return {
    ...reportRow(
      context,
      dependence,
      row,
      '95% credible interval from the pairwise likelihood, approximate',
    ),
    notes: [
      ...context.notes,
      ...(mode.converged ? [] : [OFF_THE_MODE]),
      ...doubtsAbout(options.adjustment, traces),
    ],
    parts: [part],
    output: { sampler: { adjustment: options.adjustment, acceptance, traces } },
  };
}

export const onGrid = async (region: Region, request: BayesRequest): Promise<DependenceFindings> =>
  sampleAround(await maximiseOnGrid(region, request), request);

export const onSites = async (
  region: LaggedSites,
  request: BayesRequest,
): Promise<DependenceFindings> => sampleAround(await maximiseAtSites(region, request), request);
