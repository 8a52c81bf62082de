import { type ReactElement, useState } from 'react';
import { NumberInput, Select } from '../controls';
import { bootstrapMap, changeSettings, chooseBackend, downloadCsv } from '../state/actions';
import { useStore } from '../state/store';

const MAP_RESAMPLES = 200;

/** Where the networks run, the download, and the settings that few people need. */
export function RunPanel(): ReactElement {
  const { backend, backendChoice, analysis, settings, bootstrapSeed } = useStore();
  const [resamples, setResamples] = useState(MAP_RESAMPLES);
  return (
    <section className="panel" aria-label="Running">
      <div>
        <Select
          label="Run on"
          value={backendChoice}
          onChange={chooseBackend}
          options={[
            ['auto', 'Automatic'],
            ['webgpu', 'WebGPU'],
            ['wasm', 'WASM'],
          ]}
        />
        {backend && (
          <p className="hint">
            Running on {backend.active === 'webgpu' ? 'WebGPU' : backend.active.toUpperCase()}.{' '}
            {backend.note}
          </p>
        )}
      </div>
      <button disabled={!analysis?.map} onClick={downloadCsv}>
        Download the map as CSV
      </button>
      <details>
        <summary>Prior and bootstrap</summary>
        <div className="stack">
          <Select
            label="Prior and margins"
            value={settings.prior}
            onChange={(prior) => changeSettings({ prior })}
            options={[
              ['wide', 'Wide prior, on ranks'],
              ['paper', 'The paper’s, on exponential margins'],
            ]}
          />
          <div className="columns">
            <NumberInput label="Map resamples" initial={MAP_RESAMPLES} onChange={setResamples} />
            <NumberInput
              label="Bootstrap seed"
              initial={bootstrapSeed}
              onChange={(seed) => useStore.setState({ bootstrapSeed: seed })}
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
    </section>
  );
}
