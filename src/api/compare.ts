/** Two periods of a record, and where χ, reach and the return level differ between them. */
import { Refusal, requireBetween } from '../data/refusal';
import { DEFAULT_METHOD } from '../methods';
import type { LevelMap, TailChoices } from '../results/levels';
import { periodName } from '../results/statements';
import { worded } from '../results/status';
import {
  changesBetween,
  changeSentence,
  type Compared,
  overlap,
  type Periods,
} from '../risk/change';
import type { Context } from './analyser';
import { withModelChosen } from './auto';
import type { Data } from './data';
import { completeSettings, type GivenSettings } from './defaults';
import { levelsOf, NoTails } from './levels';
import { analyse } from './map';
import { checkSettings, requireMappable, requireSteps } from './settings';

type Steps = [number, number];

export interface CompareOrder {
  given: Omit<GivenSettings, 'steps'>;
  tail: TailChoices;
  period: number;
  /** The halves of the record when absent. */
  first?: Steps;
  second?: Steps;
  fdr: number;
}

/** Both periods get the first one's settings. Ranks by season, say, have dependence but no levels. */
async function bothLevels(
  data: Data,
  { tail, period }: CompareOrder,
  first: Steps,
  second: Steps,
  context: Context,
): Promise<LevelMap[] | string> {
  try {
    const before = await levelsOf(data, { tail, period, steps: first }, context);
    return [
      before,
      await levelsOf(data, { tail: before.settings, period, steps: second }, context),
    ];
  } catch (error) {
    if (!(error instanceof NoTails)) throw error;
    return `Return levels are not compared. ${error.message}`;
  }
}

export async function comparePeriods(
  data: Data,
  order: CompareOrder,
  context: Context,
): Promise<Compared & Periods> {
  const { count } = data.dataset.fields;
  const { first = [1, count >> 1], second = [(count >> 1) + 1, count], fdr } = order;
  requireBetween('The false discovery rate', fdr, 0.001, 0.5, 'fdr');
  for (const steps of [first, second]) requireSteps({ steps }, count);
  if (overlap(first, second))
    throw new Refusal(
      'The two periods overlap, so their difference cannot be tested (--first, --second).',
    );
  const wanted = await completeSettings(data, order.given, DEFAULT_METHOD, context);
  await checkSettings(data, wanted, context);
  requireMappable(wanted);
  const levels = await bothLevels(data, order, first, second, context);
  const settings = {
    ...(await withModelChosen(data, wanted, 'map', context)).settings,
    auto: undefined,
  };
  const maps = [
    await analyse(data, { ...settings, steps: first }, context),
    await analyse(data, { ...settings, steps: second }, context),
  ];

  const margins = typeof levels === 'string' ? [] : levels;
  const changes = changesBetween(
    maps.map(({ map }) => map),
    margins,
    fdr,
  );
  const subjects = {
    chi: 'χ',
    reach: 'Reach',
    level: `The ${periodName(order.period, margins[0]?.unit ?? 'years')} level`,
  };
  return {
    ...{ first, second, fdr, settings, weights: maps[0].weights, changes },
    levels: margins[0],
    analyses: maps,
    levelMaps: margins,
    statements: changes.map((change) =>
      worded(data.dataset)(changeSentence(subjects[change.name], change, fdr)),
    ),
    warnings:
      typeof levels === 'string'
        ? [levels]
        : [...new Set(levels.flatMap(({ warnings }) => warnings))],
  };
}
