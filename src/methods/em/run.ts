/**
 * Neural EM for gaps (Sainsbury-Dale, Zammit-Mangion, Cressie and Huser): fill the gaps by
 * conditional simulation at the current estimate, apply the estimator to the mean summary of the
 * completed fields, and repeat. Gaps are filled given all observed values, censored ones included.
 */
import { censor } from '../../data/censor';
import { cellCount, fieldAt, type Fields, wholeGrid } from '../../data/fields';
import { rank } from '../../data/ranks';
import { Refusal, requireWhole } from '../../data/refusal';
import { averageSums } from '../../estimator/channels';
import { describeSummaries } from '../../estimator/features';
import { decoderFor } from '../../estimator/posterior';
import { totalSums } from '../../estimator/window-sums';
import { Random } from '../../math/random';
import { mean, standardDeviation } from '../../math/summary';
import type { Region } from '../../neural/fit';
import { interpret, type WindowFit } from '../../neural/interpret';
import type { Networks } from '../../neural/loading';
import { completerFor, gapsIn } from '../../processes/completion';
import type { Dependence } from '../../processes/dependence';
import { countRegion } from '../../regions/counts';
import { reporterFor } from '../../results/reporter';
import { requireServable } from '../../results/settings';
import type { Findings, FitRequest, MethodFit } from '../method';

const [ITERATIONS, BURN_IN, COMPLETIONS, FILLINGS] = [15, 5, 3, 100];
const [MOST_CELLS, MOST_VALUES, LEAST_SHARE] = [600, 1e6, 0.25];

/** By ranks. A cell with too short a record is all gap. */
export function onExponentialMargins(fields: Fields): Fields {
  const values = new Float32Array(fields.values.length).fill(NaN);
  censor(fields, 0, 'ranks').sites.forEach(({ times, excesses }, cell) =>
    times.forEach((t, i) => (values[t * cellCount(fields) + cell] = excesses[i])),
  );
  return { ...fields, values };
}

/** Of the fields with gaps, the one that is highest where it is observed. */
function mostTelling(fields: Fields): number {
  const scores = Array.from({ length: fields.count }, (_, t) => {
    const seen = fieldAt(fields, t).filter(Number.isFinite);
    return seen.length > 0 && seen.length < cellCount(fields) ? mean(seen) : -1;
  });
  return scores.indexOf(scores.reduce((a, b) => Math.max(a, b)));
}

function fillField(
  fields: Fields,
  t: number,
  dependence: Dependence,
  shares: Float64Array,
  random: Random,
): Required<Findings>['em']['filled'] {
  const complete = completerFor(fields, dependence, shares);
  const percentiles = (field: Float32Array): Float32Array =>
    field.map((value) => -100 * Math.expm1(-value));
  const draws = Array.from({ length: FILLINGS }, () => percentiles(complete(t, random)()));
  const observed = percentiles(fieldAt(fields, t));
  const [centre, spread] = [mean, standardDeviation].map((of) =>
    observed.map((_, cell) => of(draws.map((draw) => draw[cell]))),
  );
  return {
    field: t + 1,
    width: fields.width,
    height: fields.height,
    observed,
    mean: centre,
    spread,
  };
}

export async function byNeuralEm(
  { settings, options, seed, checkpoint }: Omit<FitRequest, 'executor' | 'place'>,
  place: { grid: Region },
  { estimator }: Networks,
): Promise<MethodFit> {
  const { cell, notes } = place.grid;
  const { model, tau, lag } = settings;
  const { prior, serves, psi } = estimator;
  requireServable(settings, place.grid.fields, serves);
  const { width, height, count } = place.grid.fields;
  if (settings.margins !== 'ranks') throw new Refusal('Neural EM works on ranks only.');
  if (
    width * height > MOST_CELLS ||
    Math.max(width, height) > serves.window[1] ||
    width * height * count > MOST_VALUES
  )
    throw new Refusal(
      `Neural EM takes at most ${MOST_CELLS} cells, ${serves.window[1]} along a side and a million values, so use a smaller region.`,
    );
  const fields = onExponentialMargins(place.grid.fields);
  const share = 1 - gapsIn(fields.values).length / fields.values.length;
  if (share === 1)
    throw new Refusal('There are no gaps here, so neural EM would only repeat the neural fit.');
  if (share < LEAST_SHARE)
    throw new Refusal(
      'Over three quarters of the values are missing here, which is too many to fill in.',
    );
  if (options.fill !== undefined) requireWhole('The field to fill', options.fill, 1, count);

  const window = wholeGrid(fields);
  const counts = countRegion(rank(fields, tau), lag)([window]);
  const reporter = reporterFor(model, prior, tau, lag);
  async function fitTo(sums: Float64Array, widening: number = 1): Promise<WindowFit> {
    const fitOf = await interpret({ estimator }, reporter, describeSummaries([{ sums, tau }]));
    return fitOf(0, {
      counts: { ...counts, inflation: counts.inflation * widening },
      fields: count,
      tau,
      window,
      cell,
    });
  }

  const shares = new Float64Array(count).fill(NaN);
  const [kept, path]: [Float64Array[], Dependence[]] = [[], []];
  // The fit that takes the gaps as they are is a far better start than the middle of the prior.
  let dependence =
    share > 0.5
      ? (await fitTo(await totalSums(rank(fields, tau), psi))).dependence
      : decoderFor(prior)(new Float64Array(6));
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const [complete, random] = [
      completerFor(fields, dependence, shares),
      new Random(seed, 'em', iteration),
    ];
    const completions = Array.from(
      { length: COMPLETIONS },
      () => new Float32Array(fields.values.length),
    );
    for (let t = 0; t < count; t++) {
      await checkpoint({
        phase: 'Filling the gaps',
        done: iteration * count + t,
        total: ITERATIONS * count,
      });
      const draw = complete(t, random);
      for (const values of completions) values.set(draw(), t * width * height);
    }
    const sums: Float64Array[] = [];
    for (const values of completions)
      sums.push(await totalSums(rank({ ...fields, values }, tau), psi));
    ({ dependence } = await fitTo(averageSums(sums)));
    path.push(dependence);
    if (iteration >= BURN_IN) kept.push(...sums);
  }

  // Completed fields look more informative than they are: a pair needs both of its cells.
  const fit = await fitTo(averageSums(kept), 1 / share ** 2);
  const size = Math.sqrt(cell.east * cell.north);
  const shown = options.fill === undefined ? mostTelling(fields) : options.fill - 1;
  return {
    ...fit,
    row: {
      ...fit.row,
      inflation: counts.inflation,
      effective_fields: counts.observationsPerSite / counts.inflation,
    },
    intervals: 'completed',
    notes,
    em: {
      trace: path.map(({ range, kappa, delta }) => ({ range: size * range, kappa, delta })),
      burnIn: BURN_IN,
      filled: fillField(fields, shown, fit.dependence, shares, new Random(seed, 'filling')),
    },
  };
}
