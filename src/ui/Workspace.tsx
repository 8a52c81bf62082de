import type { ReactElement } from 'react';
import { AddressForm } from './forms/AddressForm';
import { MapArea } from './map/MapArea';
import { DataPanel } from './panels/DataPanel';
import { ReadingPanel } from './panels/ReadingPanel';
import { ResultPanel } from './panels/ResultPanel';
import { RunPanel } from './panels/RunPanel';
import { SettingsPanel } from './panels/SettingsPanel';
import { SimulationPanel } from './panels/SimulationPanel';
import type { Source } from './state/store';

export function Workspace({ source }: { source: Source }): ReactElement {
  const { origin } = source;
  const { x, y } = 'grid' in source ? source.grid : source.stations;
  // A new grid starts with a new view of it.
  const gridKey = [x[0], y[0], x.length, y.length].join();
  return (
    <main className="workspace">
      <MapArea key={gridKey} source={source} />
      <ResultPanel source={source} />
      <aside aria-label="Data and settings">
        <DataPanel source={source} />
        {'simulation' in origin && (
          <SimulationPanel key={JSON.stringify(origin)} initial={origin.simulation} />
        )}
        {'files' in origin && (
          <ReadingPanel
            key={source.name + JSON.stringify(origin.options)}
            source={source}
            origin={origin}
          />
        )}
        {'grid' in source && <SettingsPanel grid={source.grid} />}
        {'grid' in source && <RunPanel />}
        <details className="panel">
          <summary>Open an address</summary>
          <AddressForm />
        </details>
      </aside>
    </main>
  );
}
