import type { ReactElement } from 'react';
import { resultAt, rowAt, STATUS_TEXT, STATUSES } from '../../analysis/results';
import type { Analysis } from '../../workers/protocol';
import { formatPlace } from '../format';
import { selectPixel } from '../state/actions';
import { type GridSource, type Source, useStore } from '../state/store';
import { MapOverview } from './MapOverview';
import { WindowDetails } from './WindowDetails';

function Content({
  source,
  analysis,
}: {
  source: GridSource;
  analysis: Analysis;
}): ReactElement | undefined {
  const pixel = useStore((state) => state.pixel);
  const { map, fit, truth, settings } = analysis;
  const common = { model: settings.model, unit: source.grid.unit };
  if (fit) {
    const constant = 'simulation' in source.origin && !source.origin.simulation.east;
    return (
      <WindowDetails
        {...common}
        heading={<h2>The whole region</h2>}
        result={fit}
        truth={constant ? truth && rowAt(truth, 0) : undefined}
      />
    );
  }
  if (!map) return undefined;
  if (pixel === undefined) return <MapOverview map={map} fields={source.times.length} />;

  const heading = (
    <h2>
      Around {formatPlace(source.grid, pixel)}{' '}
      <button className="link" onClick={() => selectPixel(undefined)}>
        Clear
      </button>
    </h2>
  );
  const status = STATUSES[map.status[pixel]];
  if (status !== 'ok') {
    return (
      <>
        {heading}
        <p>There is no estimate here, because {STATUS_TEXT[status]}.</p>
      </>
    );
  }
  const result = { ...resultAt(map, pixel), intervals: map.intervals };
  return (
    <WindowDetails
      {...common}
      heading={heading}
      result={result}
      truth={truth && rowAt(truth, pixel)}
    />
  );
}

export function ResultPanel({ source }: { source: Source }): ReactElement {
  const analysis = useStore((state) => state.analysis);
  return (
    <section className="results" aria-label="Results">
      {analysis && 'grid' in source ? (
        <Content source={source} analysis={analysis} />
      ) : (
        <p className="hint">{source.problem ?? 'Results will appear here.'}</p>
      )}
    </section>
  );
}
