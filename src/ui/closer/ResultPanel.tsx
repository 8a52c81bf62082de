import { type KeyboardEvent, lazy, type ReactElement, Suspense, type ReactNode } from 'react';
import { wrapIndex } from '../../data/fields';
import { formatPlace, withoutFlags } from '../../pictures/format';
import { boxOf, type Selection, stationOf } from '../../regions/selection';
import type { Analysis } from '../../results/analysis';
import type { Settings } from '../../results/settings';
import { type TabId, AREA_TABS } from '../../sharing/description';
import { select } from '../state/actions';
import { type Source, useFields, useView } from '../state/store';
import { Estimates } from './Estimates';
import { MapOverview } from './MapOverview';
import { needsSelection, openTab, TABS, tabsFor } from './tabs';

// It brings the plotting library.
const PlotTab = lazy(async () => ({ default: (await import('./PlotTab')).PlotTab }));

const WithoutMap = lazy(async () => ({ default: (await import('./WithoutMap')).WithoutMap }));

const OWN_HEADINGS: Partial<Record<TabId, string>> = {
  together: 'A few sites together',
  predict: 'Between the gauges',
};

function headingOf(
  source: Source,
  selection: Selection | undefined,
  { neighbours }: Settings,
): string {
  if ('stations' in source) {
    const station = stationOf(selection);
    return station === undefined
      ? 'The whole network'
      : `The ${neighbours} stations around ${source.stations.ids[station]}`;
  }
  const { grid } = source;
  if (!selection) return 'The whole region';
  if ('pixel' in selection) return `Around ${formatPlace(grid, selection.pixel)}`;
  const { x, y, width, height } = boxOf(grid, selection, 0);
  return `${width} × ${height} cells from ${formatPlace(grid, y * grid.x.length + x)}`;
}

function Tabs({ tab, tabs }: { tab: TabId; tabs: TabId[] }): ReactElement {
  function onKey(event: KeyboardEvent<HTMLElement>): void {
    const now = tabs.indexOf(tab);
    const wanted = { ArrowLeft: now - 1, ArrowRight: now + 1, Home: 0, End: -1 }[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    const index = wrapIndex(wanted, tabs.length);
    openTab(tabs[index]);
    event.currentTarget.querySelectorAll('button')[index].focus();
  }
  return (
    <div role="tablist" aria-label="Details" onKeyDown={onKey}>
      {tabs.map((id) => (
        <button
          key={id}
          id={`tab-${id}`}
          role="tab"
          aria-selected={id === tab}
          tabIndex={id === tab ? 0 : -1}
          onClick={() => openTab(id)}
        >
          {TABS[id].label}
        </button>
      ))}
    </div>
  );
}

interface Props {
  source: Source;
  /** Those that move and close the panel. */
  controls: ReactNode;
}

function Content({ source, analysis, controls }: Props & { analysis: Analysis }): ReactElement {
  const [{ selection, tab: wanted }, { revision }] = [
    useView('selection', 'tab'),
    useFields('revision'),
  ];
  const tabs = tabsFor(source);
  const tab =
    !tabs.includes(wanted) || (!selection && needsSelection(source, analysis, wanted))
      ? 'estimates'
      : wanted;
  const ownHeading = AREA_TABS.includes(tab) ? 'Over an area' : OWN_HEADINGS[tab];
  const overview = analysis.fit || selection ? undefined : analysis.map;
  return (
    <>
      <div className="result-heading">
        <h2>
          {ownHeading ?? headingOf(source, selection, analysis.settings)}{' '}
          {selection && !ownHeading && (
            <button className="link" onClick={() => select(undefined)}>
              Clear
            </button>
          )}
        </h2>
        {controls}
      </div>
      <Tabs tab={tab} tabs={tabs} />
      <div
        key={`${tab} ${revision}`}
        className="tab-panel"
        role="tabpanel"
        aria-labelledby={`tab-${tab}`}
        tabIndex={0}
      >
        {'stations' in source && !selection && tab === 'estimates' && (
          <p className="hint">Select a station for its local fit.</p>
        )}
        <Suspense>
          {tab === 'estimates' && overview ? (
            <MapOverview source={source} settings={analysis.settings} map={overview} />
          ) : tab === 'estimates' ? (
            <Estimates {...{ source, analysis, selection }} />
          ) : (
            <PlotTab {...{ tab, source, analysis, selection }} />
          )}
        </Suspense>
      </div>
    </>
  );
}

export function ResultPanel({ source, controls }: Props): ReactElement {
  const { analysis } = useFields('analysis');
  return (
    <section className="results" aria-label="Results">
      {analysis ? (
        <Content source={source} analysis={analysis} controls={controls} />
      ) : source.problem ? (
        <div className="tab-panel" tabIndex={0}>
          <p className="hint">{withoutFlags(source.problem)}</p>
          <Suspense>
            <WithoutMap source={source} />
          </Suspense>
        </div>
      ) : (
        <p className="hint">Results will appear here.</p>
      )}
    </section>
  );
}
