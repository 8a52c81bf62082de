/**
 * Neural EM for gaps (Sainsbury-Dale, Zammit-Mangion, Cressie and Huser 2025, algorithm 2): fill
 * the gaps by conditional simulation at the current estimate, apply the estimator to the mean
 * summary of the completed fields, and repeat. Gaps are filled given all observed values, censored
 * ones included.
 */
import { countRegion } from '../../counts/window-counts';
import { censor } from '../../data/censor';
import { cellCount, type Fields, wholeGrid } from '../../data/fields';
import { rank } from '../../data/ranks';
import { Refusal } from '../../data/refusal';
import { averageSums } from '../../estimator/channels';
import { describeSummaries } from '../../estimator/features';
import { decoderFor } from '../../estimator/posterior';
import { totalSums } from '../../estimator/window-sums';
import { Random } from '../../math/random';
import { interpret } from '../../neural/interpret';
import { withPosterior } from '../../neural/loading';
import { completerFor } from '../../processes/completion';
import type { Dependence } from '../../processes/dependence';
import { requireUsableGrid } from '../../regions/requirements';
import { parametersIn, type WindowFit } from '../../results/fit';
import type { TracesPart } from '../../results/parts';
import { infoOf } from '../../results/quantities';
import { reporterFor } from '../../results/reporter';
import { lagsIn } from '../../results/settings';
import type { FitRequest, GridWindow } from '../method';
import type { DependenceFindings } from '../report';
import type { EmOptions } from '.';
import { filledParts, fillField, mostTelling } from './fill';

const [ITERATIONS, BURN_IN, COMPLETIONS] = [15, 5, 3];
const [MOST_CELLS, MOST_VALUES, LEAST_SHARE] = [600, 1e6, 0.25];

/** By ranks. A cell with too short a record is all gap. */
export function onExponentialMargins(fields: Fields): Fields {
  const values = new Float32Array(fields.values.length).fill(NaN);
  censor(fields, 0, 'ranks').sites.forEach(({ times, excesses }, cell) =>
    times.forEach((t, i) => (values[t * cellCount(fields) + cell] = excesses[i])),
  );
  return { ...fields, values };
}

export async function onGrid(
  region: GridWindow,
  request: Pick<FitRequest<EmOptions>, 'settings' | 'options' | 'seed' | 'checkpoint'> & {
    load: Pick<FitRequest['load'], 'grid'>;
  },
): Promise<DependenceFindings> {
  const { settings, options, seed, checkpoint } = request;
  const { estimator, weights } = withPosterior(await request.load.grid(), 'Neural EM');
  const [{ cell, notes }, { model, tau, level }, { prior, serves, psi }] = [
    region,
    settings,
    estimator,
  ];
  const { width, height, count } = region.fields;
  requireUsableGrid(region.fields, settings, serves);
  if (
    width * height > MOST_CELLS ||
    Math.max(width, height) > serves.window[1] ||
    width * height * count > MOST_VALUES
  )
    throw new Refusal(
      `Neural EM takes at most ${MOST_CELLS} cells, ${serves.window[1]} along a side and a million values, so use a smaller region.`,
    );
  const pause = (iterations: number): Promise<void> =>
    checkpoint({
      phase: 'Filling the gaps',
      done: Math.round(iterations * count),
      total: ITERATIONS * count,
    });
  const fields = onExponentialMargins(region.fields);
  await pause(0);
  const gaps = fields.values.reduce((sum, value) => sum + Number(Number.isNaN(value)), 0);
  const share = 1 - gaps / fields.values.length;
  if (share === 1)
    throw new Refusal('There are no gaps here, so neural EM would only repeat the neural fit.');
  if (share < LEAST_SHARE)
    throw new Refusal(
      'Over three quarters of the values are missing here, which is too many to fill in.',
    );

  const window = wholeGrid(fields);
  const counts = countRegion(rank(fields, tau), level)([window], lagsIn(settings, cell));
  const reporter = reporterFor(model, prior, settings);
  const fitTo = (sums: Float64Array, widening: number = 1): WindowFit =>
    interpret({ estimator }, reporter, describeSummaries([{ sums, tau, traits: counts }]), {
      counts,
      widening,
      fields: count,
      tau,
      window,
      cell,
    });

  const shares = new Float64Array(count).fill(NaN);
  const [kept, path]: [Float64Array[], Dependence[]] = [[], []];
  // The fit that takes the gaps as they are is a far better start than the middle of the prior.
  let dependence =
    share > 0.5
      ? fitTo(await totalSums(rank(fields, tau), psi, () => pause(0))).dependence
      : decoderFor(prior)(new Float64Array(6));
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    await pause(iteration);
    const [complete, random] = [
      completerFor(fields, dependence, shares),
      new Random(seed, 'em', iteration),
    ];
    const completions = Array.from(
      { length: COMPLETIONS },
      () => new Float32Array(fields.values.length),
    );
    for (let t = 0; t < count; t++) {
      await pause(iteration + t / count);
      const draw = complete(t, random);
      for (const values of completions) values.set(draw(), t * width * height);
    }
    const sums: Float64Array[] = [];
    for (const values of completions) {
      await pause(iteration + 1);
      sums.push(await totalSums(rank({ ...fields, values }, tau), psi));
    }
    ({ dependence } = fitTo(averageSums(sums)));
    path.push(dependence);
    if (iteration >= BURN_IN) kept.push(...sums);
  }

  // Completed fields look more informative than they are: a pair needs both of its cells.
  const fit = fitTo(averageSums(kept), 1 / share ** 2);
  const shown = options.fill === undefined ? mostTelling(fields) : options.fill - 1;
  await pause(ITERATIONS);
  const filled = await fillField(
    fields,
    shown,
    fit.dependence,
    shares,
    new Random(seed, 'filling'),
    () => pause(ITERATIONS),
  );
  const size = Math.sqrt(cell.east * cell.north);
  const trace = path.map(({ range, kappa, delta }) => ({ range: size * range, kappa, delta }));
  const iterations: TracesPart = {
    kind: 'traces',
    id: 'iterations',
    title: 'Iterations',
    caption: 'The estimates should level off before the dashed line; those after it are pooled.',
    step: 'Iteration',
    burnIn: BURN_IN,
    traces: (['range', 'kappa', 'delta'] as const)
      .filter((id) => id !== 'delta' || prior.delta)
      .map((id) => ({ ...infoOf(id), chains: [trace.map((estimate) => estimate[id])] })),
  };
  const { row } = fit;
  return {
    model,
    parameters: parametersIn(row),
    dependence: fit.dependence,
    row,
    flags: fit.flags,
    intervals: '95% credible interval from the completed fields, widened for the gaps',
    notes,
    weights,
    parts: [iterations, ...filledParts(region, shown, filled)],
    output: {
      em: { trace, burnIn: BURN_IN, filled: { field: shown + 1, width, height, ...filled } },
    },
  };
}
