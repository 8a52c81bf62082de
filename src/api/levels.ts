/** Return levels in the data's own units. */
import { type AnyDataset, type Layout } from '../data/dataset';
import { wholeGrid } from '../data/fields';
import { cellSizeIn } from '../data/grid';
import type { DataOptions } from '../data/options';
import { Refusal, requireAmong, requireBetween, requireWhole } from '../data/refusal';
import type { Checkpoint } from '../jobs/checkpoint';
import { clamp } from '../math/summary';
import {
  DISTRIBUTIONS,
  LEVEL_FLAG_TEXT,
  LEVEL_FLAGS,
  LEVEL_STATUS_TEXT,
  type LevelCurve,
  type LevelMap,
  PERIODS,
  type TailChoices,
  type TailSettings,
  levelFlagsIn,
} from '../results/levels';
import { periodOf, type Settings } from '../results/settings';
import { worded } from '../results/status';
import { levelCurve, levelMap, flagsOf } from '../risk/margins/levels';
import { fitMargins, type Margins, usualClustering } from '../risk/margins/margins';
import { type Timeline, timelineOf } from '../risk/margins/timeline';
import type { Data } from './data';
import { requireSteps } from './settings';

export interface MarginOrder extends Pick<Settings, 'steps'> {
  tail: TailChoices;
}

export interface LevelOrder extends MarginOrder {
  period: number;
}

/** The data have no return levels, whatever the settings. */
export class NoTails extends Refusal {}

/** −1 where the data were negated. */
export const signOf = ({ preparation }: Data): number => (preparation.lowerTail ? -1 : 1);

export const requirePeriod = (period: unknown): void =>
  requireBetween('The return period', period, ...PERIODS, 'period');

/**
 * The top 2%, but at least 100 values, and no more than ten a year of a long record. Where they come in
 * spells, up to three times as many, so that as many clusters are left. It is never more than a fifth.
 */
function usualTau(dataset: AnyDataset, timeline: Timeline): number {
  const [{ count }, { unit, perYear }] = [dataset.fields, timeline];
  const kept = Math.max(
    100,
    Math.min(0.02 * count, unit === 'years' ? (10 * count) / perYear : Infinity),
  );
  const tauFor = (values: number): number =>
    Number((1 - Number(clamp(values / count, 1e-4, 0.2).toPrecision(2))).toFixed(6));
  return tauFor(kept / Math.max(1 / 3, usualClustering(dataset, timeline, tauFor(kept)).index));
}

/** The shape changes with the climate. */
const WIDEST_POOL_KM = 1500;

function usualPool(dataset: AnyDataset): number {
  if (!('grid' in dataset)) return 30;
  const { east, north } = cellSizeIn(dataset.grid, wholeGrid(dataset.fields));
  return dataset.grid.unit === 'km'
    ? clamp(Math.floor(WIDEST_POOL_KM / Math.sqrt(east * north)), 3, 15)
    : 15;
}

/** With no more steps in a year than this, each is taken to be a maximum. */
const MOST_MAXIMA = 4;

export const holdsMaxima = ({ unit, perYear }: Timeline, { blockMaxima }: DataOptions): boolean =>
  unit === 'years' ? perYear <= MOST_MAXIMA : blockMaxima !== undefined;

function checkChoices({ distribution, tau, run, pool, perYear }: TailChoices): void {
  if (distribution !== undefined)
    requireAmong('The distribution', distribution, DISTRIBUTIONS, 'distribution');
  if (tau !== undefined)
    requireBetween('The level of the tail’s threshold', tau, 0.5, 0.9999, 'tailTau');
  if (run !== undefined) requireWhole('The run', run, 0, 10_000, 'run');
  if (pool !== undefined) requireWhole('The size of the pool', pool, 1, 500, 'pool');
  if (perYear !== undefined)
    requireBetween('The number of steps in a year', perYear, 1, 1e6, 'perYear');
}

function completeTail(
  dataset: AnyDataset,
  timeline: Timeline,
  given: TailChoices,
  preparation: DataOptions,
): TailSettings {
  const {
    distribution = holdsMaxima(timeline, preparation) ? 'gev' : 'gpd',
    tau = usualTau(dataset, timeline),
    run = distribution === 'gev' ? 0 : usualClustering(dataset, timeline, tau).run,
    pool = usualPool(dataset),
    perYear,
  } = given;
  return { distribution, tau, run, pool, perYear };
}

/** Enough for a comparison. The latest come last. */
const KEPT = 2;
const fitted = new WeakMap<Data, Map<string, Margins>>();

export async function marginsOf(
  data: Data,
  { tail, steps }: MarginOrder,
  checkpoint: Checkpoint,
): Promise<Margins> {
  const { dataset: whole, preparation } = data;
  checkChoices(tail);
  requireSteps({ steps }, whole.fields.count);
  if (preparation.seasonalRanks)
    throw new NoTails(
      'Ranks by season have no units, so take the data as they are, or remove only the seasonal mean (--seasonal-ranks).',
    );
  if ('part' in whole) throw new Refusal('A part of the data can only be mapped (--part).');
  const [kept, key] = [
    fitted.get(data) ?? new Map<string, Margins>(),
    JSON.stringify([tail, steps]),
  ];
  const dataset = periodOf(whole, { steps });
  const timeline = timelineOf(dataset.times, tail.perYear);
  const margins =
    kept.get(key) ??
    (await fitMargins(
      dataset,
      timeline,
      completeTail(dataset, timeline, tail, preparation),
      checkpoint,
    ));
  fitted.set(
    data,
    new Map([...kept, [key, margins] as const].slice(-KEPT - Number(kept.has(key)))),
  );
  if (margins.tails.some(Boolean)) return margins;
  const reason = margins.statuses.find((status) => status !== 'no-data') ?? 'no-data';
  throw new NoTails(
    worded(whole)(
      `No tail can be fitted, because ${LEVEL_STATUS_TEXT[reason].replace('this', 'each')}.`,
    ),
  );
}

export function definitionOf({ timeline: { unit, stepsIn } }: Margins, sign: number): string {
  const extreme = sign > 0 ? 'exceeded' : 'undercut';
  if (unit === 'steps')
    return `The T-step level is ${extreme} by a new event with chance 1/T at any one step.`;
  const months = stepsIn.filter(Boolean).length;
  const season =
    stepsIn.length > 1 && months < 12
      ? `, within the ${months} months of it that the data cover`
      : '';
  return `The T-year level is ${extreme} with chance 1/T in any one year${season}.`;
}

/** What the values are, where that is not what was measured. */
export function remarksOnValues(
  { preparation: { deseasonalise, seasonLength, detrend, thin, coarsen } }: Data,
  { timeline }: Margins,
): string[] {
  const removed = [
    (deseasonalise || seasonLength !== undefined) && 'the seasonal mean',
    detrend && 'the trend',
  ].filter(Boolean);
  return [
    removed.length > 0 &&
      `The data were made anomalies, so the levels are too: they are departures from ${removed.join(' and ')}.`,
    (thin ?? 1) > 1 &&
      'The data were thinned, so the levels are those of the steps that were kept, and less extreme than those of all.',
    (coarsen ?? 1) > 1 &&
      'The grid was coarsened, so the levels are those of means over its larger cells.',
    timeline.unit === 'steps' &&
      'The data have no dates, so periods are in steps unless you say how many make a year (--per-year).',
  ].filter((remark) => remark !== false);
}

/** A flag is worth a warning from this share of the sites. One in a hundred fails the test of fit by chance. */
const NOTABLE = 0.05;

export function flagWarnings(flags: Uint8Array, estimated: number, layout: Layout): string[] {
  return LEVEL_FLAGS.flatMap((flag, bit) => {
    const share = flags.filter((bits) => bits & (1 << bit)).length / estimated;
    return share < NOTABLE
      ? []
      : worded(layout)(`At ${Math.round(100 * share)}% of cells: ${LEVEL_FLAG_TEXT[flag]}`);
  });
}

export async function levelsOf(
  data: Data,
  order: LevelOrder,
  { checkpoint }: { checkpoint: Checkpoint },
): Promise<LevelMap> {
  requirePeriod(order.period);
  const [margins, sign] = [await marginsOf(data, order, checkpoint), signOf(data)];
  const map = levelMap(margins, order.period, sign);
  return {
    ...map,
    definition: definitionOf(margins, sign),
    warnings: [
      ...remarksOnValues(data, margins),
      ...flagWarnings(map.flags, margins.tails.filter(Boolean).length, data.dataset),
    ],
  };
}

export async function levelCurveAt(
  data: Data,
  order: LevelOrder & { site: number },
  { checkpoint }: { checkpoint: Checkpoint },
): Promise<LevelCurve> {
  requirePeriod(order.period);
  const [margins, { site }] = [await marginsOf(data, order, checkpoint), order];
  const [extremes, tail] = [margins.extremes[site], margins.tails[site]];
  if (!extremes || !tail)
    throw new Refusal(
      worded(data.dataset)(
        `There are no return levels here, because ${LEVEL_STATUS_TEXT[margins.statuses[site]]}.`,
      ),
    );
  const flags = levelFlagsIn(flagsOf(margins, site, order.period));
  return {
    ...levelCurve(
      extremes,
      tail,
      margins,
      periodOf(data.dataset, order).times,
      order.period,
      signOf(data),
    ),
    definition: definitionOf(margins, signOf(data)),
    warnings: [...remarksOnValues(data, margins), ...flags.map((flag) => LEVEL_FLAG_TEXT[flag])],
  };
}
