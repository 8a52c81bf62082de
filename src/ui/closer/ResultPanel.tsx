import { type KeyboardEvent, lazy, type ReactElement, Suspense, useState } from 'react';
import type { Analysis } from '../../analysis/analysis';
import { boxOf, type Selection } from '../../analysis/selection';
import { periodLength } from '../../analysis/settings';
import { TAB_IDS, type TabId } from '../../analysis/sharing/description';
import { wrapIndex } from '../../data/fields';
import type { Grid } from '../../data/grid';
import { formatPlace } from '../format';
import { select } from '../state/actions';
import { changeView, type GridSource, type Source, useFields, useView } from '../state/store';
import { MapOverview } from './MapOverview';
import { Estimates } from './Estimates';

// It brings the plotting library.
const PlotTab = lazy(async () => ({ default: (await import('./PlotTab')).PlotTab }));

const TAB_LABELS: Record<TabId, string> = {
  estimates: 'Estimates',
  chi: 'Check χ',
  threshold: 'Threshold',
  series: 'Series',
  models: 'Models',
  events: 'Events',
  risk: 'Joint risk',
};

function headingOf(grid: Grid, selection: Selection | undefined): string {
  if (!selection) return 'The whole region';
  if ('pixel' in selection) return `Around ${formatPlace(grid, selection.pixel)}`;
  const { x, y, width, height } = boxOf(grid, selection, 0);
  return `${width} × ${height} cells from ${formatPlace(grid, y * grid.x.length + x)}`;
}

function Tabs({ tab }: { tab: TabId }): ReactElement {
  function onKey(event: KeyboardEvent<HTMLElement>): void {
    const now = TAB_IDS.indexOf(tab);
    const wanted = { ArrowLeft: now - 1, ArrowRight: now + 1, Home: 0, End: -1 }[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    const index = wrapIndex(wanted, TAB_IDS.length);
    changeView({ tab: TAB_IDS[index] });
    event.currentTarget.querySelectorAll('button')[index].focus();
  }
  return (
    <div role="tablist" aria-label="Look closer" onKeyDown={onKey}>
      {TAB_IDS.map((id) => (
        <button
          key={id}
          id={`tab-${id}`}
          role="tab"
          aria-selected={id === tab}
          tabIndex={id === tab ? 0 : -1}
          onClick={() => changeView({ tab: id })}
        >
          {TAB_LABELS[id]}
        </button>
      ))}
    </div>
  );
}

function Content({ source, analysis }: { source: GridSource; analysis: Analysis }): ReactElement {
  const { selection, tab } = useView('selection', 'tab');
  const [tall, setTall] = useState(false);
  if (analysis.map && !selection) {
    return (
      <div className="tab-panel" tabIndex={0}>
        <MapOverview
          map={analysis.map}
          fields={periodLength(analysis.settings, source.times.length)}
        />
      </div>
    );
  }
  return (
    <>
      <div className="result-heading">
        <h2>
          {headingOf(source.grid, selection)}{' '}
          {selection && (
            <button className="link" onClick={() => select(undefined)}>
              Clear
            </button>
          )}
        </h2>
        <Tabs tab={tab} />
        <button className="link enlarge" data-tall={tall} onClick={() => setTall(!tall)}>
          {tall ? 'Shrink' : 'Enlarge'}
        </button>
      </div>
      <div
        key={tab}
        className="tab-panel"
        role="tabpanel"
        aria-labelledby={`tab-${tab}`}
        tabIndex={0}
      >
        <Suspense>
          {tab === 'estimates' ? (
            <Estimates {...{ source, analysis, selection }} />
          ) : (
            <PlotTab {...{ tab, source, analysis, selection }} />
          )}
        </Suspense>
      </div>
    </>
  );
}

export function ResultPanel({ source }: { source: Source }): ReactElement {
  const { analysis } = useFields('analysis');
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
