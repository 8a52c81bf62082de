/** Model choice by ABC, reported like any other fit. */
import { chiLevel } from '../../estimator/limits';
import { PROCESSES, widePrior } from '../../processes';
import type { LaggedSites } from '../../regions/stations';
import { parametersIn } from '../../results/fit';
import type { TablePart } from '../../results/parts';
import type { ValueInfo } from '../../results/quantities';
import { reporterFor, rowFromDraws } from '../../results/reporter';
import { rowOf } from '../../results/row';
import type { Findings, FitRequest } from '../method';
import { reportPairs } from '../report';
import { type Choice, chooseModel } from './choose';
import type { AbcOptions } from './index';
import { ABC_MODELS, FAMILIES, nameOf } from './models';

const FREEDOM: ValueInfo = { id: 'freedom', title: 'Degrees of freedom ν' };
const ELLIPSE = ['lambda', 'kappa', 'alpha', 'omega', 'range'] as const;

const PRINTED = [
  'families',
  'standardErrors',
  'prior',
  'models',
  'likeliest',
  'freedom',
  'tolerance',
  'rounds',
  'simulations',
] as const;

function tablesOf({
  families,
  standardErrors,
  prior,
  models,
  likeliest,
  simulations,
}: Choice): TablePart[] {
  const names = Object.fromEntries(ABC_MODELS.map((model) => [model.id, nameOf(model)]));
  const probability = { id: 'probability', title: 'Probability', units: 'probability' } as const;
  return [
    {
      kind: 'table',
      id: 'families',
      title: 'Families',
      caption: `The parameters are those of ${names[likeliest]}, and limiting χ is averaged over all models. The Monte Carlo error of ${simulations.toLocaleString('en')} simulations is how far a probability moves with the seed.`,
      columns: [
        { id: 'family', title: 'Family' },
        { ...probability, id: 'prior', title: 'Prior' },
        probability,
        { ...probability, id: 'standard_error', title: 'Monte Carlo error' },
      ],
      rows: FAMILIES.map((family) => [
        PROCESSES[family].name,
        prior[family],
        families[family],
        standardErrors[family],
      ]),
    },
    {
      kind: 'table',
      id: 'models',
      title: 'Models',
      columns: [{ id: 'model', title: 'Model' }, probability],
      rows: ABC_MODELS.map(({ id }) => [names[id], models[id]]),
    },
  ];
}

export async function onSites(
  region: LaggedSites,
  request: FitRequest<AbcOptions>,
): Promise<Findings> {
  const { settings, options, seed, checkpoint } = request;
  const { lag, spacing, sites } = region;
  const choice = await chooseModel(region, { ...options, seed, checkpoint, lag });
  const { likeliest, freedom, badPairs } = choice;

  // The ellipse and κ are reported alike under every model.
  const reporter = {
    ...reporterFor('brown-resnick', widePrior('brown-resnick'), {
      tau: chiLevel(settings.tau),
      lag,
    }),
    quantities: [...ELLIPSE],
  };
  const row = {
    ...rowFromDraws(reporter, choice.dependence, choice.draws, { east: spacing, north: spacing }),
    ...rowOf('chi_limit', choice.chiLimit),
    ...(freedom && rowOf(FREEDOM.id, freedom)),
  };
  const pairs = badPairs.sites.map((pair) => pair.map((site) => sites[site]));
  const caption = `The arcs on the map are the ${pairs.length} of ${badPairs.outOf} pairs outside their 95% predictive band. Chance alone gives up to ${Math.round(0.05 * badPairs.outOf)}.`;
  const { part, field } = reportPairs(
    { id: 'badly-explained-pairs', title: 'Badly explained pairs', caption, pairs },
    'badly explained',
    badPairs.outOf,
    request,
  );
  return {
    model: likeliest,
    parameters: [...parametersIn(row), ...(freedom ? [FREEDOM] : [])],
    row,
    flags: [],
    intervals: '95% credible interval from ABC, approximate',
    notes: [
      ...region.notes,
      ...choice.notes,
      ...(settings.tau > 0
        ? ['ABC takes the fields to be block maxima, and does not censor them.']
        : []),
      ...(settings.level ? ['ABC gives only the limit of χ, and not χ at a level (--level).'] : []),
    ],
    parts: [...tablesOf(choice), part],
    output: {
      pairs: field,
      abc: Object.fromEntries(PRINTED.map((name) => [name, choice[name]])),
    },
  };
}
