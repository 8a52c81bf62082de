import type { ReactElement } from 'react';
import { ResultPanel } from './closer/ResultPanel';
import { AddressForm } from './forms/AddressForm';
import { MapArea } from './map/MapArea';
import { ComparePanel } from './panels/ComparePanel';
import { DataPanel } from './panels/DataPanel';
import { ExpertPanel } from './panels/ExpertPanel';
import { ReadingPanel } from './panels/ReadingPanel';
import { SettingsPanel } from './panels/SettingsPanel';
import { SimulationPanel } from './panels/SimulationPanel';
import { StationPanel } from './panels/StationPanel';
import { TailPanel } from './panels/TailPanel';
import { type Source, useStore } from './state/store';

function MissingData(): ReactElement | undefined {
  const waiting = useStore((state) => state.waiting);
  return (
    waiting && (
      <div className="panel">
        <p className="warning">
          These are saved results. Looking closer and changing settings need the data.
          <button onClick={() => useStore.setState({ waiting: { ...waiting, quiet: false } })}>
            Get the data
          </button>
        </p>
      </div>
    )
  );
}

export function Workspace({ source }: { source: Source }): ReactElement {
  const { provenance, options, hasData } = source;
  const isLoneSeries =
    'stations' in source && source.stations.ids.length === 1 && Number.isNaN(source.stations.x[0]);
  return (
    <main className={isLoneSeries ? 'workspace lone-series' : 'workspace'}>
      {!isLoneSeries && <MapArea source={source} />}
      <ResultPanel source={source} />
      <aside aria-label="Data and settings">
        {!hasData && <MissingData />}
        <fieldset disabled={!hasData}>
          <DataPanel source={source} />
          {provenance.kind === 'simulation' ? (
            <SimulationPanel key={JSON.stringify(provenance)} initial={provenance.simulation} />
          ) : (
            <ReadingPanel key={source.name + JSON.stringify(options)} source={source} />
          )}
          {'grid' in source && (
            <>
              <SettingsPanel grid={source.grid} />
              <ComparePanel source={source} />
              <ExpertPanel />
            </>
          )}
          {'stations' in source && source.suggested && (
            <>
              <StationPanel stations={source.stations} suggested={source.suggested} />
              <ComparePanel source={source} />
            </>
          )}
          <TailPanel source={source} />
        </fieldset>
        <details className="panel">
          <summary>Open an address</summary>
          <AddressForm />
        </details>
      </aside>
    </main>
  );
}
