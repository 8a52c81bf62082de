/** The posterior over nested logistic trees of Vettori et al. (2018). */
import { Refusal } from '../../data/refusal';
import { pauseIn } from '../../jobs/checkpoint';
import { clamp } from '../../math/summary';
import { logsBySite } from '../../multivariate/nested-logistic';
import { countedCoefficient, type JointSample } from '../../multivariate/sample';
import type { Tree } from '../../results/parts';
import { CHAINS, type Chains, runChains } from '../../sampling/chains';
import { haveSettled, posteriorOf } from '../../sampling/posterior';
import { coefficientCheck, pairsAmong } from '../joint-parts';
import type { FitRequest, JointFindings } from '../method';
import type { TreesOptions } from '.';
import {
  coefficientIn,
  disagreementOf,
  likeliestTrees,
  PARAMETERS,
  QUANTITIES,
  togetherIn,
} from './draws';
import { ATOM } from './prior';
import { allowingForRanks } from './ranking';
import { startsFor, type Target, treeTask, WARM_UP } from './sampler';

export const tasks = [treeTask];

const [MOST_TREES, MOST_DISAGREEMENT, MOST_EXTENSION] = [5, 0.1, 12];

export function targetOf({ frechet, names }: JointSample): Target {
  const twins = pairsAmong(names.length).find(([i, j]) => frechet.every((z) => z[i] === z[j]));
  if (twins)
    throw new Refusal(
      `The maxima at ${names[twins[0]]} and ${names[twins[1]]} are in exactly the same order, which no logistic model can fit, so leave one out (--stations, --cells).`,
    );
  const pairs = names.map((_, i) =>
    names.map((_, j) => clamp(Math.log2(countedCoefficient(frechet, i, j)), 0, 1)),
  );
  return { logs: logsBySite(frechet), pairs, atom: ATOM };
}

const relabelled = <Label>(
  { clusters, ...tree }: Tree,
  labels: Label[],
): Omit<Tree, 'clusters'> & { clusters: { sites: Label[]; within: number }[] } => ({
  ...tree,
  clusters: clusters.map(({ sites, within }) => ({
    sites: sites.map((site) => labels[site]),
    within,
  })),
});

/** What is shown only if the chains agree. */
function groupingsOf(
  sample: JointSample,
  chains: Chains,
): Pick<JointFindings, 'parts' | 'notes' | 'output'> {
  const { sites, names } = sample;
  const trees = likeliestTrees(chains, MOST_TREES);
  const check = coefficientCheck(sample, (i, j) => coefficientIn(chains, i, j), false);
  const doubt = `No one grouping stands out: the likeliest has a probability of ${trees[0].probability.toFixed(2)}, so go by how often each two sites are in one cluster.`;
  return {
    parts: [
      {
        ...{ kind: 'trees', id: 'trees', title: 'The likeliest groupings' },
        caption:
          'Sites in a cluster depend on each other more than on the rest. θ is near 0 for complete dependence, and 1 for none.',
        trees: trees.map((tree) => relabelled(tree, sites)),
      },
      {
        ...{
          kind: 'matrix',
          id: 'together',
          title: 'How often two sites are in one cluster',
          sites,
        },
        values: sites.map((_, i) => sites.map((_, j) => togetherIn(chains, i, j))),
      },
      check.part,
    ],
    notes: [...(trees[0].probability < 0.25 ? [doubt] : []), ...check.notes],
    output: { trees: trees.map((tree) => relabelled(tree, names)), coefficientGap: check.gap },
  };
}

export async function onJoint(
  sample: JointSample,
  request: FitRequest<TreesOptions>,
): Promise<JointFindings> {
  const { seed, options } = request;
  const settled = (chains: Chains): boolean =>
    haveSettled(chains, QUANTITIES.length) && disagreementOf(chains) < MOST_DISAGREEMENT;
  const { chains } = await runChains(
    treeTask,
    targetOf(sample),
    startsFor(sample.sites.length, seed),
    {
      seed,
      warmUp: WARM_UP,
      length: Math.ceil(options.draws / CHAINS),
      extension: { most: MOST_EXTENSION, settled },
    },
    request,
  );
  const [posterior, disagreement] = [posteriorOf(QUANTITIES, chains), disagreementOf(chains)];
  const converged = settled(chains);
  const split = `The chains disagree on the grouping, so no estimate is given: one is ${disagreement.toFixed(2)} off in a probability, where under ${MOST_DISAGREEMENT} is needed. Take more draws (--draws) or fewer sites.`;
  const { parts, notes, output } = converged
    ? groupingsOf(sample, chains)
    : {
        parts: [],
        notes: disagreement < MOST_DISAGREEMENT ? posterior.notes : [split],
        output: {},
      };
  const ranked = options.margins === 'ranks';
  const row =
    converged && ranked
      ? await allowingForRanks(
          sample.frechet,
          chains,
          posterior.row,
          pauseIn(request.checkpoint, 'Allowing for the ranks'),
        )
      : posterior.row;
  return {
    model: 'nested-logistic',
    fitted: 'the nested logistic model',
    parameters: PARAMETERS,
    row: converged ? row : Object.fromEntries(Object.keys(row).map((id) => [id, NaN])),
    intervals: `95% credible interval over all trees${ranked ? ', widened for the ranks' : ''}`,
    notes,
    parts: [...parts, posterior.part],
    output: { ...output, sampler: { ...posterior.sampler, converged, disagreement } },
  };
}
