import type { ReactElement } from 'react';
import { MapArea } from './map/MapArea';
import { DataPanel } from './panels/DataPanel';
import { ResultPanel } from './panels/ResultPanel';
import { RunPanel } from './panels/RunPanel';
import { SettingsPanel } from './panels/SettingsPanel';
import { SimulationPanel } from './panels/SimulationPanel';
import type { Source } from './state/store';

export function Workspace({ source }: { source: Source }): ReactElement {
  const { origin, grid } = source;
  // A new grid starts with a new view of it.
  const gridKey = [grid.x[0], grid.y[0], grid.x.length, grid.y.length].join();
  return (
    <main className="workspace">
      <MapArea key={gridKey} source={source} />
      <ResultPanel source={source} />
      <aside aria-label="Data and settings">
        <DataPanel source={source} />
        {'simulation' in origin && (
          <SimulationPanel key={JSON.stringify(origin)} initial={origin.simulation} />
        )}
        <SettingsPanel grid={grid} />
        <RunPanel />
      </aside>
    </main>
  );
}
