/** Applies a `Preparation` to data that have just been read. Their values may be overwritten. */
import type { Steps } from '../../jobs/steps';
import type { AnyDataset, Held, VariableInfo } from '../dataset';
import type { Preparation } from '../options';
import { Refusal } from '../refusal';
import { follow, type Recipe, recipeFor } from './recipe';
import { coarsened, coarsenedGrid } from './reduce';
import { takeDifferences, type Totals, totalsIn } from './totals';

function describe(
  variable: VariableInfo,
  totals: Totals | undefined,
  { terms, ranked, negated }: Recipe,
): VariableInfo {
  const words = [
    totals && 'per step',
    ranked ? 'percentile for the season' : terms && 'anomaly',
    negated && 'negated',
  ];
  return {
    ...variable,
    label: [variable.label, ...words.filter(Boolean)].join(', '),
    units: ranked ? '%' : variable.units,
  };
}

export interface Stages {
  totals?: Totals;
  coarsen?: number;
  recipe: Recipe;
}

/** What is to be done, and the data set as it will then be, but for its fields. */
export function planPreparation<Data extends AnyDataset>(
  read: Data,
  preparation: Preparation,
): [Stages, Data] {
  const [{ coarsen, differences }, dataset]: [Preparation, AnyDataset] = [preparation, read];
  if (coarsen !== undefined && 'stations' in dataset)
    throw new Refusal('Only a grid can be coarsened.');
  const layout =
    coarsen !== undefined && 'grid' in dataset
      ? { grid: coarsenedGrid(dataset.grid, coarsen) }
      : {};
  const [recipe, times] = recipeFor(read.times, preparation);
  const totals = differences ? totalsIn(read) : undefined;
  return [
    { totals, coarsen, recipe },
    { ...read, ...layout, times, variable: describe(read.variable, totals, recipe) },
  ];
}

export function* prepare<Data extends Held>(read: Data, preparation: Preparation): Steps<Data> {
  const [{ totals, coarsen, recipe }, described] = planPreparation(read, preparation);
  if (totals) takeDifferences(read.fields, totals);
  return {
    ...described,
    fields: yield* follow(
      coarsen === undefined ? read.fields : coarsened(read.fields, coarsen),
      recipe,
    ),
  };
}
