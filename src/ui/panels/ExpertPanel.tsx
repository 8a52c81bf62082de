import { type ReactElement, useState } from 'react';
import { CUSTOM, type PriorName } from '../../estimator/catalogue';
import { BackendLine, BackendSelect } from '../Backend';
import { NumberInput, Select } from '../controls';
import { bootstrapMap, changeSettings, chooseBackend } from '../state/actions';
import { ownEstimatorFor } from '../state/servable';
import { useFields, useStore, type Source } from '../state/store';

const MAP_RESAMPLES = 200;

/** Where the networks run, and the settings that few people need. */
export function ExpertPanel({ source }: { source: Source }): ReactElement {
  const { backend, backendChoice, analysis, settings, seed } = useFields(
    'backend',
    'backendChoice',
    'analysis',
    'settings',
    'seed',
    'estimator',
  );
  const [resamples, setResamples] = useState(analysis?.bootstrap?.resamples ?? MAP_RESAMPLES);
  const [isGrid, estimator] = ['grid' in source, ownEstimatorFor(settings)];
  const priors: [PriorName, string][] = [
    ['wide', 'Wide prior, on ranks'],
    ['paper', `The paper’s, on ${isGrid ? 'exponential margins' : 'ranks'}`],
  ];
  return (
    <section className="panel" aria-label="Running">
      <details>
        <summary>Prior and bootstrap</summary>
        <div className="stack">
          <Select<PriorName>
            label="Prior and margins"
            value={settings.prior}
            onChange={(prior) => changeSettings({ ...(prior === CUSTOM && estimator?.id), prior })}
            options={estimator ? [...priors, [CUSTOM, `Your own: ${estimator.file.name}`]] : priors}
          />
          <button onClick={() => useStore.setState({ dialog: 'train' })}>
            Train your own estimator
          </button>
          <div className="columns">
            <NumberInput label="Map resamples" initial={resamples} onChange={setResamples} />
            <NumberInput
              label="Seed"
              initial={seed}
              onChange={(typed) => useStore.setState({ seed: typed })}
            />
          </div>
          <button disabled={!analysis?.map} onClick={() => bootstrapMap(resamples)}>
            Bootstrap the whole map
          </button>
          <p className="hint">
            Replaces the credible intervals. Each resample takes up to as long as the map did.
          </p>
        </div>
      </details>
      {isGrid && (
        <div>
          <BackendSelect value={backendChoice} onChange={chooseBackend} />
          {backend && <BackendLine status={backend} />}
        </div>
      )}
    </section>
  );
}
