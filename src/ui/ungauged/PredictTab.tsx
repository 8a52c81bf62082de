/** Predictions where there is no gauge. The map shows the values, and this the rest. */
import { type ReactElement, useEffect, useMemo } from 'react';
import { methodNamed, titleOf } from '../../methods';
import { formatMeasure } from '../../pictures/format';
import type { Prediction } from '../../results/prediction';
import { DEFAULT_SETTINGS } from '../../results/settings';
import { FORMAT_LABELS, formatsFor } from '../../sharing/exports/formats';
import { predictionLayers } from '../../sharing/exports/prediction';
import { Findings } from '../closer/Findings';
import { OwnFit } from '../closer/OwnFit';
import { Select } from '../controls';
import { subjectOf } from '../state/describe';
import { report } from '../state/jobs';
import { askPrediction, changeUngauged, ungaugedIn } from '../state/predictions';
import { saveLayers } from '../state/save';
import { type PredictedLayer, type Source, useStore } from '../state/store';
import { PredictForm } from './PredictForm';
import { ScoreTable } from './ScoreTable';

/** More are in the file. */
const MOST_LISTED = 50;

function PlaceTable({
  prediction: { layout, title, value, lower, upper },
}: {
  prediction: Prediction;
}): ReactElement | undefined {
  if (!('stations' in layout)) return undefined;
  return (
    <table className="estimates part">
      <thead>
        <tr>
          {['Place', title, '95% interval'].map((heading) => (
            <th key={heading}>{heading}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {layout.stations.ids.slice(0, MOST_LISTED).map((id, k) => (
          <tr key={k}>
            <td>{id}</td>
            <td>{formatMeasure(value[k])}</td>
            <td>
              {formatMeasure(lower[k])} to {formatMeasure(upper[k])}
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Outcome({
  source,
  prediction,
  layer,
}: {
  source: Source;
  prediction: Prediction;
  layer: PredictedLayer;
}): ReactElement {
  const { request, fit, used, converged, draws, area, layout, output } = prediction;
  const opinions = useMemo(
    () => [
      {
        request,
        title: titleOf(methodNamed(request.method), request.options),
        settings: DEFAULT_SETTINGS,
        result: fit,
      },
    ],
    [request, fit],
  );
  const drawn = (output.sampler as { draws: number } | undefined)?.draws;
  const layers: [PredictedLayer, string][] = [
    ['value', 'estimate'],
    ['lower', 'lower end of 95% interval'],
    ['upper', 'upper end of 95% interval'],
  ];
  return (
    <section className="stack" aria-label="Prediction">
      {area && (
        <p>
          <strong>{area.statement}</strong>
        </p>
      )}
      <div className="row">
        {converged && (
          <>
            <Select
              label="Map"
              value={layer}
              options={[
                ...layers,
                ...draws.map((_, k): [PredictedLayer, string] => [k, `draw ${k + 1}`]),
              ]}
              onChange={(chosen) => changeUngauged(source, { layer: chosen })}
            />
            {formatsFor(layout).map((format) => (
              <button
                key={format}
                onClick={() =>
                  void saveLayers(
                    predictionLayers(subjectOf(source), prediction),
                    format,
                    'prediction',
                  ).catch(report)
                }
              >
                Save {FORMAT_LABELS[format]}
              </button>
            ))}
          </>
        )}
        {drawn !== undefined && (
          <button
            onClick={() =>
              askPrediction(source, {
                ...request,
                options: { ...request.options, draws: 2 * drawn },
              })
            }
          >
            Run on
          </button>
        )}
      </div>
      {converged && <PlaceTable prediction={prediction} />}
      <OwnFit source={source} opinion={opinions[0]} used={used} />
      <Findings source={source} opinions={opinions} />
    </section>
  );
}

/** The data for which a link's prediction has been started, so that cancelling it holds. */
const repeated = new WeakSet<Source>();

export function PredictTab({ source }: { source: Source }): ReactElement {
  const { prediction, scores, layer } = useStore(ungaugedIn);
  const isBusy = useStore((state) => Boolean(state.progress));
  useEffect(() => {
    if (isBusy || !source.hasData || repeated.has(source)) return;
    repeated.add(source);
    const { predicted } = useStore.getState().view;
    if (predicted) askPrediction(source, predicted);
  }, [source, isBusy]);
  if (!source.hasData)
    return <p className="hint">This needs the data, which were not saved with the results.</p>;
  return (
    <div className="stack">
      <PredictForm source={source} />
      {scores && <ScoreTable scores={scores} />}
      {prediction && <Outcome source={source} prediction={prediction} layer={layer} />}
    </div>
  );
}
