/**
 * Fits to real records, judged by counts: χ at rare levels against that of fields which the fit has
 * not seen, and the stated spread of χ against a jackknife. Each record is one window of a grid.
 */
import type { Context } from '../api/analyser';
import { withModelChosen } from '../api/auto';
import { dataFrom } from '../api/data';
import { countRegion } from '../counts/window-counts';
import { type Dataset, wholeFields } from '../data/dataset';
import { takeFields, wholeGrid } from '../data/fields';
import { rank } from '../data/ranks';
import { Refusal } from '../data/refusal';
import { Z_975 } from '../math/normal';
import { mean, standardDeviation } from '../math/summary';
import { fitRegion } from '../neural/fit';
import { type ModelId, quickChi } from '../processes';
import { evenLags, overAxes } from '../processes/dependence';
import { regionOf } from '../regions/grid';
import type { Fit } from '../results/fit';
import type { Quantity } from '../results/quantities';
import { AUTO, DEFAULT_SETTINGS } from '../results/settings';
import { rounded } from '../trials/trial';

const [LAGS, STRETCHES, SHORT] = [[1, 2, 4, 8], 12, 300];

/** Which fields are fitted. The counts are of the others, or of all if there are no others. */
type Split = (t: number, count: number) => boolean;

const stretchOf = (t: number, count: number): number => Math.floor((STRETCHES * t) / count);

const TESTS: { fittedTo: string; level: number; splits: Split[] }[] = [
  ...[0.99, 0.998].map((level) => ({
    fittedTo: 'the whole record',
    level,
    splits: [(): boolean => true],
  })),
  {
    fittedTo: 'half',
    level: 0.99,
    splits: [0, 1].map((half) => (t, count) => stretchOf(t, count) % 2 === half),
  },
  {
    fittedTo: `${SHORT} fields`,
    level: 0.99,
    splits: [1, 5, 9].map(
      (stretch) => (t, count) =>
        stretchOf(t, count) >= stretch && stretchOf(t - SHORT, count) < stretch,
    ),
  },
];

function partOf(dataset: Dataset, keep: Split): Dataset {
  const { fields, times } = dataset;
  const kept = Int32Array.from(times.keys()).filter((t) => keep(t, times.length));
  return {
    ...dataset,
    fields: takeFields(wholeFields(fields), kept),
    times: Array.from(kept, (t) => times[t]),
  };
}

function countedChi({ fields }: Dataset, level: number): number[] {
  const countsIn = countRegion(rank(wholeFields(fields), level));
  return LAGS.map((lag) => countsIn([wholeGrid(fields)], evenLags(lag)).chiEmpirical);
}

async function fitTo(
  dataset: Dataset,
  auto: boolean,
  context: Context,
): Promise<Fit & { model: ModelId }> {
  const wanted = { ...DEFAULT_SETTINGS, auto: auto || undefined };
  const { settings } = await withModelChosen(dataFrom(dataset), wanted, 'region', context);
  return {
    ...(await fitRegion(regionOf(dataset), settings, await context.weights.grid(settings))),
    model: settings.model,
  };
}

async function rareLine(
  records: Dataset[],
  { splits, ...test }: (typeof TESTS)[number],
  context: Context,
): Promise<object> {
  const errors: Record<string, number[]> = {};
  const chosen: Partial<Record<ModelId, number>> = {};
  for (const [done, record] of records.entries()) {
    await context.checkpoint({ phase: `Fitting ${test.fittedTo}`, done, total: records.length });
    for (const split of splits) {
      const [seen, unseen] = [partOf(record, split), partOf(record, (...at) => !split(...at))];
      const truth = countedChi(unseen.times.length > 0 ? unseen : record, test.level);
      const add = (name: string, chis: number[]): number =>
        (errors[name] ??= []).push(...chis.map((chi, i) => chi - truth[i]).filter(Number.isFinite));
      if (unseen.times.length > 0) add('counting', countedChi(seen, test.level));
      for (const auto of [true, false]) {
        const { model, dependence } = await fitTo(seen, auto, context);
        add(
          auto ? AUTO : model,
          LAGS.map((lag) => overAxes(quickChi(model, test.level), dependence, evenLags(lag))),
        );
        if (auto) chosen[model] = (chosen[model] ?? 0) + 1;
      }
    }
  }
  const scores = Object.entries(errors).map(([name, all]): [string, object] => [
    name,
    {
      error: rounded(mean(all.map(Math.abs))),
      bias: rounded(mean(all)),
      worst: rounded(Math.max(...all.map(Math.abs))),
    },
  ]);
  return { ...test, ...Object.fromEntries(scores), chosen };
}

const widthOf = ({ row }: Fit, name: Quantity): number =>
  (row[`${name}_upper`] ?? NaN) - (row[`${name}_lower`] ?? NaN);

/** Under the default model, whose δ shows whether one field in ten says more than all of them. */
async function widthLine(record: Dataset, context: Context): Promise<object> {
  const fit = (keep: Split): Promise<Fit> => fitTo(partOf(record, keep), false, context);
  const [whole, thinned] = [await fit(() => true), await fit((t) => t % 10 === 0)];
  const others: number[] = [];
  for (let out = 0; out < STRETCHES; out++)
    others.push((await fit((...at) => stretchOf(...at) !== out)).row.chi ?? NaN);
  const jackknife = (standardDeviation(others) * (STRETCHES - 1)) / Math.sqrt(STRETCHES);
  return {
    file: record.name,
    fields: record.times.length,
    statedOverJackknife: rounded(widthOf(whole, 'chi') / (2 * Z_975) / jackknife),
    deltaWidth: {
      whole: rounded(widthOf(whole, 'delta')),
      thinned: rounded(widthOf(thinned, 'delta')),
    },
  };
}

export async function* realStudy(
  records: Dataset[],
  context: Context,
): AsyncGenerator<object, void> {
  const short = records.find(({ times }) => times.length < 4 * SHORT);
  if (short)
    throw new Refusal(
      `${short.name} has under ${4 * SHORT} fields, too few to judge χ at rare levels.`,
    );
  for (const test of TESTS) yield await rareLine(records, test, context);
  for (const record of records) yield await widthLine(record, context);
}
