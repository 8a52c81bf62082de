/**
 * Risks fitted to half of a real record, against what happened in the other half: over all the sites,
 * and over each quarter of them. Every half is fitted once and counted once.
 */
import type { Context } from '../api/analyser';
import { type Data, dataFrom } from '../api/data';
import { completeSettings } from '../api/defaults';
import { marginsOf } from '../api/levels';
import { choose, riskOver } from '../api/risk';
import type { Area } from '../data/areas/area';
import { type AnyDataset, sitesOf, wholeFields } from '../data/dataset';
import { takeFields } from '../data/fields';
import { compactGroups } from '../data/points';
import { unwatched } from '../jobs/checkpoint';
import { DEFAULT_METHOD } from '../methods';
import { AUTO, DEFAULT_SEED } from '../results/settings';
import { arealSeries, countOf, tailAt } from '../risk/areas/record';
import { levelAt, rateOfPeriod } from '../risk/margins/tail';
import { timelineOf } from '../risk/margins/timeline';
import { rounded } from '../trials/trial';

const [PERIOD, SHARES, MEAN_PERIODS] = [2, [0.1, 0.3, 0.5, 0.7], [2, 5, 10, 20]];

const SPLITS: Record<string, (year: number, years: number) => number> = {
  'alternate years': (year) => year % 2,
  'earlier and later': (year, years) => Number(2 * year >= years),
};

function halvesOf(dataset: AnyDataset, split: (typeof SPLITS)[string]): Data[] {
  const { yearOf } = timelineOf(dataset.times);
  return [0, 1].map((half) => {
    const kept = Int32Array.from(yearOf.keys()).filter(
      (t) => split(yearOf[t], yearOf[yearOf.length - 1] + 1) === half,
    );
    return dataFrom({
      ...dataset,
      fields: takeFields(wholeFields(dataset.fields), kept),
      times: Array.from(kept, (t) => dataset.times[t]),
    });
  });
}

function quartersOf(dataset: AnyDataset, sites: number[]): Area[] {
  const { positionOf, idOf } = sitesOf(dataset);
  const [x, y] = [0, 1].map((axis) => Float64Array.from(sites, (site) => positionOf(site)[axis]));
  return compactGroups({ x, y }, 4).map((group) => {
    if (idOf) return { stations: group.map((i) => idOf(sites[i])) };
    const [[west, east], [south, north]] = [x, y].map((axis) =>
      [Math.min, Math.max].map((end) => end(...group.map((i) => axis[i]))),
    );
    return {
      degrees: false,
      polygons: [
        [
          [
            [west, south],
            [east, south],
            [east, north],
            [west, north],
          ],
        ],
      ],
    };
  });
}

/** By outcome: the events that were predicted, those that independence and complete dependence predict, and those that came. */
async function trial(
  fitted: Data,
  held: Data,
  area: Area | undefined,
  tau: number,
  context: Context,
): Promise<Map<string, number[]>> {
  const settings = await completeSettings(fitted, { model: AUTO, tau }, DEFAULT_METHOD, context);
  const { byShare, byPeriod } = await riskOver(
    fitted,
    { settings, tail: {}, seed: DEFAULT_SEED, area, share: SHARES[0], period: PERIOD },
    context,
  );
  const margins = await marginsOf(fitted, { tail: {} }, context.checkpoint);
  const chosen = choose(fitted.dataset, margins, area);
  const levels = chosen.sites.map((site) => levelAt(tailAt(margins, site), rateOfPeriod(PERIOD)));
  const { means, shares } = await arealSeries(held.dataset.fields, chosen, levels, unwatched);
  const counting = { ...margins, timeline: timelineOf(held.dataset.times) };
  const found = new Map<string, number[]>();
  for (const { share, estimate, independent, dependent } of byShare.filter((one) =>
    SHARES.includes(one.share),
  )) {
    const { events = 0, years = 0 } = countOf(shares, share, counting) ?? {};
    found.set(`${100 * share}% above the ${PERIOD}-year level`, [
      estimate * years,
      independent * years,
      dependent * years,
      events,
    ]);
  }
  for (const { period, estimate } of byPeriod.filter((one) => MEAN_PERIODS.includes(one.period))) {
    const { events = 0, years = 0 } =
      countOf(
        means.map((mean) => (Number.isNaN(mean) ? NaN : Number(mean > estimate))),
        1,
        counting,
      ) ?? {};
    found.set(`mean above its ${period}-year level`, [
      rateOfPeriod(period) * years,
      NaN,
      NaN,
      events,
    ]);
  }
  return found;
}

export async function* halvesStudy(
  whole: Data,
  tau: number,
  context: Context,
): AsyncGenerator<object, void> {
  const { dataset } = whole;
  const { sites } = choose(
    dataset,
    await marginsOf(whole, { tail: {} }, context.checkpoint),
    undefined,
  );
  for (const [split, halfOf] of Object.entries(SPLITS)) {
    const halves = halvesOf(dataset, halfOf);
    for (const [over, areas] of Object.entries({
      all: [undefined],
      quarters: quartersOf(dataset, sites),
    })) {
      const totals: Record<string, number[]> = {};
      for (const [fitted, held] of [halves, halves.toReversed()])
        for (const area of areas)
          for (const [outcome, numbers] of await trial(fitted, held, area, tau, context))
            totals[outcome] = numbers.map((number, k) => number + (totals[outcome]?.[k] ?? 0));
      for (const [outcome, numbers] of Object.entries(totals)) {
        const [predicted, independent, dependent] = numbers.map(rounded);
        yield {
          file: dataset.name,
          split,
          over,
          outcome,
          predicted,
          observed: numbers[3],
          independent,
          dependent,
        };
      }
    }
  }
}
