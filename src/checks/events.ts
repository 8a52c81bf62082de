/** The most widespread extreme fields in the data, beside those of a record simulated from the fit. */
import { censor, censorGradually } from '../data/censor';
import type { Exceedances } from '../data/exceedances';
import { cellCount, type GridSize } from '../data/fields';
import { pauseIn } from '../jobs/checkpoint';
import { Random } from '../math/random';
import { type ModelId, PROCESSES } from '../processes';
import { fitOf, type ModelCheck, nearSite } from './model-check';

export interface Event {
  label: string;
  /** Of the observed cells, those above their threshold. */
  share: number;
  /** Each cell's return period in time steps: 0 where censored, NaN where missing. */
  periods: Float32Array;
}

export interface Events extends GridSize {
  observed: Event[];
  simulated: Event[];
}

const SHOWN = 5;

/** What exact simulation manages in a second or two. */
export const simulatedSizeOf = (model: ModelId): { side: number; fields: number } =>
  PROCESSES[model].family === 'matern' ? { side: 32, fields: 2000 } : { side: 20, fields: 300 };

function eventAt({ sites, tau }: Exceedances, t: number, label: string): Event {
  const periods = Float32Array.from(sites, ({ problem, observed, times, excesses }) => {
    if (problem || observed?.[t] === 0) return NaN;
    const place = times.indexOf(t);
    return place < 0 ? 0 : Math.exp(excesses[place]) / (1 - tau);
  });
  const seen = periods.filter((period) => period >= 0);
  return { label, periods, share: seen.filter((period) => period > 0).length / seen.length };
}

/** Every `step`-th field from the top, by the cells that exceed and then by how far. */
function widest(data: Exceedances, step: number, labelOf: (t: number) => string): Event[] {
  const scores = new Float64Array(data.count);
  for (const { times, excesses } of data.sites)
    times.forEach((t, i) => (scores[t] += 1 + 1e-3 * excesses[i]));
  const order = [...scores.keys()].sort((a, b) => scores[b] - scores[a]);
  return Array.from({ length: SHOWN }, (_, i) => {
    const t = order[Math.floor((i + 0.5) * step)];
    return eventAt(data, t, labelOf(t));
  });
}

/** Where the simulated record is the shorter, the real fields shown are as rare as its own. */
export async function eventsOf(check: ModelCheck): Promise<Events> {
  const { model, tau } = check.settings;
  const [{ simulate }, most] = [PROCESSES[model], simulatedSizeOf(model)];
  const { fields } = nearSite(check, most.side);
  const { width, height } = fields;
  const count = Math.min(fields.count, most.fields);
  const real = await censorGradually(fields, tau, 'ranks', pauseIn(check.checkpoint, 'Ranking'));
  const made = simulate(
    (await fitOf(check)).dependence,
    { width, height, count },
    new Random(check.seed, 'events'),
  );
  const cells = cellCount(fields);
  for (let i = 0; i < made.values.length; i++)
    if (real.sites[i % cells].problem) made.values[i] = NaN;
  return {
    width,
    height,
    observed: widest(real, fields.count / count, (t) => check.times[t]),
    simulated: widest(censor(made, tau, 'ranks'), 1, (t) => `field ${t + 1}`),
  };
}
