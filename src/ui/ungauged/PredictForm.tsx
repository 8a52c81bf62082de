/** What to predict, by which method, and where. */
import { type ReactElement, useState } from 'react';
import { findMethod, PREDICTORS } from '../../methods';
import type { Method } from '../../methods/method';
import type { OptionValues } from '../../methods/options';
import { DEFAULT_QUANTILE, type Target, TARGET_NAMES } from '../../results/prediction';
import { DEFAULT_PERIOD } from '../../results/levels';
import { DEFAULT_SHARE } from '../../results/risk';
import { NumberInput, Select } from '../controls';
import { OptionField } from '../forms/OptionField';
import { AreaChoice } from '../risk/AreaChoice';
import { isOutline } from '../state/areas';
import { askPrediction, askScores, changeUngauged, ungaugedIn } from '../state/predictions';
import {
  changeInquiry,
  type Source,
  useFields,
  useInquiry,
  useStore,
  useView,
} from '../state/store';

const TARGETS: Record<keyof Target, [choice: string, field: string]> = {
  quantile: ['a quantile', 'Quantile'],
  period: ['a return level', 'Return period (years)'],
  value: ['the chance of passing a value', 'Value'],
  day: ['one day’s field', ''],
};

function FileChoice({
  label,
  files,
  onChange,
}: {
  label: string;
  files: File[];
  onChange: (files: File[]) => void;
}): ReactElement {
  return files.length > 0 ? (
    <p className="control">
      <span>{label}</span>
      <span>
        {files.map(({ name }) => name).join(', ')}{' '}
        <button className="link" aria-label={`Remove: ${label}`} onClick={() => onChange([])}>
          Remove
        </button>
      </span>
    </p>
  ) : (
    <label
      className="control"
      onDrop={(event) => {
        // Elsewhere a dropped file is taken for new data.
        event.preventDefault();
        event.stopPropagation();
        onChange([...event.dataTransfer.files]);
      }}
    >
      <span>{label}</span>
      <input type="file" multiple onChange={({ target }) => onChange([...(target.files ?? [])])} />
    </label>
  );
}

export function PredictForm({ source }: { source: Source }): ReactElement {
  const [{ predicted, time }, { seed }, { places, rasters }] = [
    useView('predicted', 'time'),
    useFields('seed'),
    useStore(ungaugedIn),
  ];
  const { area, share = DEFAULT_SHARE } = useInquiry();
  const [method, setMethod] = useState<Method>(
    PREDICTORS.find((one) => one === findMethod(predicted?.method ?? '')) ?? PREDICTORS[0],
  );
  const [kind, setKind] = useState(
    TARGET_NAMES.find((name) => predicted?.target[name] !== undefined) ?? 'quantile',
  );
  const [numbers, setNumbers] = useState({
    quantile: DEFAULT_QUANTILE,
    period: DEFAULT_PERIOD,
    value: Number(source.typicalValues[1].toPrecision(2)),
    ...predicted?.target,
  });
  const [byMethod, setByMethod] = useState<Partial<Record<string, OptionValues>>>(
    predicted ? { [predicted.method]: predicted.options } : {},
  );
  const [covariates, setCovariates] = useState(predicted?.options.covariates);
  const options = { ...byMethod[method.id], covariates };
  const known = 'stations' in source ? Object.keys(source.stations.covariates ?? {}) : [];
  const target = kind === 'day' ? { day: String(time + 1) } : { [kind]: numbers[kind] };
  return (
    <div className="stack predict-form">
      <div className="row">
        <Select
          label="Predict"
          value={kind}
          options={TARGET_NAMES.map((name) => [name, TARGETS[name][0]])}
          onChange={setKind}
        />
        {kind === 'day' ? (
          <p className="hint">That of {source.times[time]}, which the Time slider sets.</p>
        ) : (
          <NumberInput
            key={kind}
            label={TARGETS[kind][1]}
            initial={numbers[kind]}
            onChange={(value) => setNumbers({ ...numbers, [kind]: value })}
          />
        )}
        <Select
          label="By"
          value={method}
          options={PREDICTORS.map((one): [Method, string] => [one, one.name])}
          onChange={setMethod}
        />
      </div>
      <p className="hint">{method.question}</p>
      <details>
        <summary>Places, covariates, area and options</summary>
        <div className="stack">
          <div className="row">
            <FileChoice
              label="Table of places, in place of a map"
              files={places ? [places] : []}
              onChange={(files) => changeUngauged(source, { places: files.at(0) })}
            />
            {known.length > 0 && (
              <OptionField
                spec={{ ...method.options.covariates, otherwise: `any of ${known.join(', ')}` }}
                value={covariates}
                distanceUnit=""
                onChange={setCovariates}
              />
            )}
            {covariates && (
              <FileChoice
                label="A raster of each covariate"
                files={rasters}
                onChange={(files) => changeUngauged(source, { rasters: files })}
              />
            )}
          </div>
          <div className="row">
            <AreaChoice source={source} slot="area" outlineOnly />
            {isOutline(area) && (
              <NumberInput
                label="Share hit (%)"
                initial={Number((100 * share).toPrecision(3))}
                onChange={(percent) => changeInquiry({ share: percent / 100 })}
              />
            )}
          </div>
          <div className="row">
            {Object.entries(method.options)
              .filter(([name]) => name !== 'covariates')
              .map(([name, spec]) => (
                <OptionField
                  key={`${method.id} ${name}`}
                  spec={spec}
                  value={byMethod[method.id]?.[name]}
                  distanceUnit=""
                  onChange={(value) =>
                    setByMethod({
                      ...byMethod,
                      [method.id]: { ...byMethod[method.id], [name]: value },
                    })
                  }
                />
              ))}
          </div>
        </div>
      </details>
      <div className="row">
        <button
          className="primary"
          onClick={() => askPrediction(source, { method: method.id, options, seed, target })}
        >
          Predict
        </button>
        <button
          title="It fits every method, which takes some minutes"
          onClick={() =>
            askScores(source, { covariates }, kind === 'quantile' ? numbers.quantile : undefined)
          }
        >
          Which to believe?
        </button>
      </div>
    </div>
  );
}
