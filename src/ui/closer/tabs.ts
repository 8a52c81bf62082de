/** The tabs of the details: what each is called, which question it answers, and how it is opened. */
import { sitesOf } from '../../data/dataset';
import { nearestPoint } from '../../data/stations';
import { mean } from '../../math/summary';
import type { Selection } from '../../regions/selection';
import type { Analysis } from '../../results/analysis';
import type { Topic } from '../../results/topics';
import { AREA_TABS, type TabId } from '../../sharing/description';
import { select } from '../state/actions';
import { changeView, type Source, useStore } from '../state/store';

/** In the order in which they stand. */
export const TABS: Record<TabId, { label: string; topic: Topic; ofOneSite?: boolean }> = {
  estimates: { label: 'Estimates', topic: 'reach' },
  levels: { label: 'Return levels', topic: 'size', ofOneSite: true },
  series: { label: 'Series', topic: 'size', ofOneSite: true },
  area: { label: 'Area risk', topic: 'risk' },
  'event-set': { label: 'Event set', topic: 'risk' },
  together: { label: 'A few sites', topic: 'together' },
  predict: { label: 'No gauge', topic: 'ungauged' },
  risk: { label: 'Joint risk', topic: 'together' },
  events: { label: 'Events', topic: 'together' },
  chi: { label: 'Check χ', topic: 'trust' },
  threshold: { label: 'Threshold', topic: 'trust' },
  models: { label: 'Models', topic: 'trust' },
};

/** A grid has no place without a gauge. */
export const tabsFor = (source: Source): TabId[] =>
  (Object.keys(TABS) as TabId[]).filter((tab) => tab !== 'predict' || 'stations' in source);

/** Without a selection, a tab is about the fit to all the data, which a map of a grid does not have. */
export function needsSelection(source: Source, { fit }: Analysis, tab: TabId): boolean {
  if (['estimates', 'together', 'predict', ...AREA_TABS].includes(tab)) return false;
  return 'grid' in source ? !fit : Boolean(TABS[tab].ofOneSite);
}

/** The estimated site that is nearest the middle of them all. */
function middleSite(source: Source, { map }: Analysis): Selection {
  const sites = map ? [...map.status.keys()].filter((site) => map.status[site] === 0) : [];
  const points = sites.map(sitesOf(source).positionOf);
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  return { pixel: sites[nearestPoint(xs, ys, false, mean(xs), mean(ys))] ?? 0 };
}

/** Selects a place if the tab needs one, or if `atPlace` says so. */
export function openTab(tab: TabId, atPlace: boolean = false): void {
  const { source, analysis, view } = useStore.getState();
  if (source && analysis && !view.selection && (atPlace || needsSelection(source, analysis, tab)))
    select(middleSite(source, analysis));
  changeView({ tab });
  useStore.setState({ details: true });
}
