/** Full-likelihood Bayes (Dombry, Engelke and Oesting 2017), from a sample to a report. */
import { Refusal } from '../../data/refusal';
import { pauseIn } from '../../jobs/checkpoint';
import { evenlyTaken } from '../../math/summary';
import { JOINT_MODELS } from '../../multivariate/names';
import type { JointSample } from '../../multivariate/sample';
import type { Part, SitesPart } from '../../results/parts';
import { intervalIn, type Row } from '../../results/row';
import type { Chains } from '../../sampling/chains';
import { posteriorOf } from '../../sampling/posterior';
import { fitsGev } from '../joint-options';
import { coefficientCheck, sharingParts } from '../joint-parts';
import type { FitRequest, JointFindings } from '../method';
import { CHAIN, samplePosterior } from './chain';
import type { FullBayesOptions } from './index';
import { logisticTally } from './logistic-sharing';
import { marginCheck } from './margin-check';
import { GROUP_QUANTITIES, idAtSite } from './margins';
import { allowingForRanks, SCORES } from './ranking';
import { type Problem, targetOf } from './target';
import { covariateOf, evidenceIn } from './trend';

export function problemOf(
  sample: JointSample,
  { model, freedom, margins, shapeTrend }: FullBayesOptions,
): Problem {
  const { names, points } = sample;
  if (shapeTrend && !fitsGev(margins))
    throw new Refusal('A trend in shape needs GEV margins, so fit those too (--margins gev).');
  const gev = fitsGev(margins)
    ? { common: margins === 'common-gev', covariate: shapeTrend && covariateOf(sample, shapeTrend) }
    : undefined;
  return {
    family: { model, size: names.length, names, points, freedom },
    rows: gev ? sample.values : sample.frechet,
    gev,
    summed: model === 'logistic',
  };
}

const DRAWS_PER_CHAIN = 50;

const someDraws = (chains: Chains): number[][] =>
  chains.flatMap((chain) =>
    evenlyTaken([...chain[0].keys()], DRAWS_PER_CHAIN).map((i) => chain.map((trace) => trace[i])),
  );

const marginsPart = ({ sites }: JointSample, row: Row): SitesPart => ({
  ...{ kind: 'sites', id: 'margins', title: 'GEV margins', sites },
  columns: GROUP_QUANTITIES.map((info) => {
    const [values, lower, upper] = (['estimate', 'lower', 'upper'] as const).map((end) =>
      sites.map((_, site) => intervalIn(row, idAtSite(info.id, site))[end] ?? NaN),
    );
    return { ...info, values, lower, upper };
  }),
});

const ALL_ALIKE = 'The logistic model treats all pairs of sites alike, so all share equally often.';

/** Arcs would pick out some pairs for no reason. */
const allAlike = (parts: Part[]): Part[] =>
  parts
    .filter(({ kind }) => kind !== 'pairs')
    .map((part) => (part.kind === 'matrix' ? { ...part, caption: ALL_ALIKE } : part));

export async function onJoint(
  sample: JointSample,
  request: FitRequest<FullBayesOptions>,
): Promise<JointFindings> {
  const { options, seed, checkpoint } = request;
  const problem = problemOf(sample, options);
  const { family, margins } = targetOf(problem);
  const { chains, acceptance, tally } = await samplePosterior(
    problem,
    options.draws,
    seed,
    request,
  );
  const quantities = [...margins.quantities, ...family.parameters];
  const { settled, row, part, notes, sampler } = posteriorOf(quantities, chains);
  // The sites' own locations and scales get a part, and would swamp the table.
  const bySite = problem.gev?.common === false;
  const parameters = [...family.parameters, ...margins.quantities]
    .filter(({ units }) => !(bySite && units === 'data'))
    .map(({ id, title, units, decimals }) => ({ id, title, units, decimals }));
  const traces = parameters.flatMap(({ id }) => part.traces.filter((trace) => trace.id === id));
  const { name, spatial } = JOINT_MODELS[options.model];
  const findings = {
    ...{ model: options.model, fitted: `the ${name} model`, parameters, row, notes },
    intervals: '95% credible interval from the full likelihood',
    parts: [{ ...part, traces }],
    output: { sampler: { ...sampler, acceptance } },
  };
  if (!settled) return findings;

  const medians = quantities.map(({ id }) => row[id] ?? NaN);
  const model = family.at(medians.slice(margins.quantities.length));
  const check = coefficientCheck(sample, model.coefficient, spatial);
  const [draws, pause] = [someDraws(chains), pauseIn(checkpoint, 'Summarising')];
  const sharing = tally
    ? await sharingParts(sample, tally, pause)
    : allAlike(await sharingParts(sample, await logisticTally(margins, draws, pause), pause));
  const trend = options.shapeTrend && evidenceIn(chains, quantities.length);
  const ranked =
    options.margins === 'ranks' ? await allowingForRanks(problem, chains, row, request) : undefined;
  return {
    ...findings,
    ...(ranked && { row: ranked.row, intervals: `${findings.intervals}, widened for the ranks` }),
    notes: [
      ...(trend ? [trend.verdict] : []),
      ...check.notes,
      ...(problem.gev ? marginCheck(margins.standardise(medians).frechet, sample.names) : []),
    ],
    parts: [
      check.part,
      ...sharing,
      ...(bySite ? [marginsPart(sample, row)] : []),
      ...findings.parts,
    ],
    output: {
      ...findings.output,
      coefficientGap: check.gap,
      shapeTrend: trend,
      widening: ranked?.widening,
    },
  };
}

export const tasks = [CHAIN, SCORES];
