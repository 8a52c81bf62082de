import type { ReactElement } from 'react';
import { AddressForm } from '../forms/AddressForm';
import { ComparePanel } from './ComparePanel';
import { DataPanel } from './DataPanel';
import { ExpertPanel } from './ExpertPanel';
import { ReadingPanel } from './ReadingPanel';
import { SettingsPanel } from './SettingsPanel';
import { SimulationPanel } from './SimulationPanel';
import { StationPanel } from './StationPanel';
import { TailPanel } from './TailPanel';
import { type Source, useStore } from '../state/store';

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

export function Sidebar({ source, hidden }: { source: Source; hidden: boolean }): ReactElement {
  const [{ provenance, options, hasData }, revision] = [
    source,
    useStore((state) => state.revision),
  ];
  return (
    <aside hidden={hidden} aria-label="Data and settings">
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
            <ExpertPanel source={source} />
          </>
        )}
        {'stations' in source && source.suggested && (
          <>
            <StationPanel stations={source.stations} suggested={source.suggested} />
            <ComparePanel source={source} />
            <ExpertPanel source={source} />
          </>
        )}
        <TailPanel key={revision} source={source} />
      </fieldset>
      <details className="panel">
        <summary>Open an address</summary>
        <AddressForm />
      </details>
    </aside>
  );
}
