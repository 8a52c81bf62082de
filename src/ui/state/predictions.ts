/** Predictions where there is no gauge, and the scores of their methods. */
import type { OptionValues } from '../../methods/options';
import type { PredictionRequest } from '../../results/prediction';
import { isOutline } from './areas';
import { client, runJob } from './jobs';
import { changeView, type Source, type State, type Ungauged, useStore } from './store';

const { getState: get, setState: set } = useStore;

const NOTHING: Omit<Ungauged, 'source'> = { layer: 'value', rasters: [] };

export const ungaugedIn = ({ ungauged, source }: State): Omit<Ungauged, 'source'> =>
  ungauged && ungauged.source === source ? ungauged : NOTHING;

/** Unless other data have been opened since. */
export function changeUngauged(source: Source, change: Partial<Ungauged>): void {
  if (get().source === source) set({ ungauged: { ...ungaugedIn(get()), ...change, source } });
}

/** Of a day's field. */
const REALISATIONS = 3;

export function askPrediction(source: Source, request: PredictionRequest): void {
  const [worker, { places, rasters }, { settings, view }] = [client, ungaugedIn(get()), get()];
  if (!worker) return;
  const isDay = request.target.day !== undefined;
  const { area, share } = view.inquiry ?? {};
  const order = {
    ...{
      ...request,
      places,
      rasters,
      steps: settings.steps,
      realisations: isDay ? REALISATIONS : 0,
    },
    ...(isOutline(area) && !isDay && { area, share }),
  };
  changeView({ predicted: request });
  void runJob('Predicting', async (options) => {
    try {
      const prediction = await worker.call('predict', order, {
        ...options,
        onPiece: (piece) =>
          'settling' in piece &&
          !options.signal.aborted &&
          changeUngauged(source, { settling: piece.settling }),
      });
      changeUngauged(source, { prediction, layer: 'value' });
    } finally {
      changeUngauged(source, { settling: undefined });
    }
  });
}

export function askScores(source: Source, options: OptionValues, quantile?: number): void {
  const [worker, { seed, settings }] = [client, get()];
  if (!worker) return;
  void runJob('Leaving stations out', async (jobOptions) =>
    changeUngauged(source, {
      scores: await worker.call(
        'score',
        { options, quantile, seed, steps: settings.steps },
        jobOptions,
      ),
    }),
  );
}
