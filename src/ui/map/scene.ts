/** What the map area shows, worked out once for the screen and for a figure alike. */
import { useMemo } from 'react';
import { ellipsesFor, hatchingFor, haloed, type Strokes } from '../../cartography/overlays';
import { type Surface } from '../../cartography/surface';
import { siteCount } from '../../data/dataset';
import { fieldPicture } from '../../pictures/field-picture';
import { unitsIn } from '../../pictures/format';
import { clusterPicture } from '../../pictures/groups';
import { isLevelLayer } from '../../pictures/layers';
import { eventPictures, levelPictures } from '../../pictures/level-pictures';
import { canShow, mapPictures } from '../../pictures/map-pictures';
import type { Picture } from '../../pictures/picture';
import { PROCESSES } from '../../processes';
import type { Analysis } from '../../results/analysis';
import type { Part } from '../../results/parts';
import type { Settings } from '../../results/settings';
import { worded } from '../../results/status';
import { type Change, changeIn, isTested, overlap } from '../../risk/change';
import type { Comparison, LayerId } from '../../sharing/description';
import {
  shownOpinion,
  type Source,
  useFields,
  useStore,
  useView,
  useInquiry,
  pickedSites,
} from '../state/store';
import { pathsOfArea, pathsOfSketch, AREA_COLOURS } from './area-marks';
import { sitesPicture, strokesOf } from './finding-marks';
import { usePredictedScene } from './predicted-scene';
import { useSurface } from './useSurface';

export interface Pane {
  label: string;
  /** Shown on the pane. */
  badge?: string;
  picture: Picture;
  strokes: Strokes[];
}

export interface Scene {
  surface: Surface;
  layer: LayerId;
  panes: Pane[];
  /** Between two periods, in the layer on show. */
  change?: Change;
  /** Whether its sites are places without a gauge, which cannot be selected. */
  predicted?: boolean;
}

/** The setting that tells the two maps of a comparison apart. */
export function sideLabel(
  comparison: Comparison,
  { steps, tau, model, window, neighbours }: Settings,
  times: string[],
): string {
  if ('tau' in comparison) return `τ = ${tau.toFixed(2)}`;
  if ('model' in comparison) return PROCESSES[model].name;
  if ('window' in comparison) return `${window} × ${window} windows`;
  if ('neighbours' in comparison) return `${neighbours} neighbours`;
  const [first, last] = steps ?? [1, times.length];
  return `${times[first - 1]} to ${times[last - 1]}`;
}

/** One list for each pane. */
function useStrokes(
  source: Source,
  surface: Surface,
  parts: Part[] | undefined,
  analysis?: Analysis,
  second?: Analysis,
): Strokes[][] {
  const { plane, pointOf, grid, outlines } = surface;
  const [{ area, other }, { sketch }] = [useInquiry(), useFields('sketch')];
  const { selection, ellipses, hatching } = useView('selection', 'ellipses', 'hatching');

  const picked = useStore((state) =>
    state.view.tab === 'together' || !state.analysis ? pickedSites(state) : undefined,
  );

  const marks = useMemo(() => {
    const sides = [analysis?.map, second?.map ?? { columns: analysis?.truth, flags: undefined }];
    return sides.map((side): Strokes[] => [
      {
        id: 'flags',
        paths: grid && side?.flags && hatching ? hatchingFor(plane, grid, side) : [],
        colour: [255, 255, 255, 190],
        pixels: 1,
      },
      ...haloed(
        'ellipses',
        grid && side?.columns && ellipses ? ellipsesFor(plane, grid, side.columns) : [],
        1.1,
      ),
      ...strokesOf(parts ?? [], pointOf),
    ]);
  }, [plane, pointOf, grid, analysis, second, parts, ellipses, hatching]);

  const areas = useMemo(
    () =>
      [area, other].flatMap((one, k) =>
        haloed(`area-${k}`, pathsOfArea(source, surface, one), 2.2, AREA_COLOURS[k]),
      ),
    [source, surface, area, other],
  );

  return useMemo(
    () =>
      [analysis, second ?? analysis].map((side, pane) => [
        ...marks[pane],
        ...areas,
        ...haloed(
          'sketch',
          pathsOfSketch(source, surface, sketch ?? (picked && { sites: picked })),
          1.8,
        ),
        ...haloed('selection', selection ? outlines(selection, side?.settings.window) : [], 1.8),
      ]),
    [source, surface, outlines, analysis, second, selection, marks, areas, sketch, picked],
  );
}

/** The one asked for, if the results have it. */
export const useShownLayer = (source: Source): LayerId =>
  useStore(
    ({ view, filling, analysis }) =>
      [view.layer, 'chi' as const].find((id) => canShow(source, filling ?? analysis?.map, id)) ??
      'data',
  );

export function useScene(source: Source): Scene {
  const { analysis, second, filling, comparison, field, thresholds, levels, browsing } = useFields(
    'levels',
    'browsing',
    'analysis',
    'filling',
    'second',
    'comparison',
    'field',
    'thresholds',
  );
  const [layer, { time }] = [useShownLayer(source), useView('time')];
  const style = useView('bound', 'shownModel', 'colouring', 'difference');
  const [surface, predicted] = [useSurface(source), usePredictedScene(source)];
  const parts = useStore(shownOpinion)?.result.parts;
  const strokes = useStrokes(source, surface, parts, analysis, second);
  const [map, truth] = [filling ?? analysis?.map, analysis?.truth];

  const change = useMemo(() => {
    const [before, after] = isLevelLayer(layer) ? (levels ?? []) : [analysis?.map, second?.map];
    const [one, two] = [analysis, second].map(
      (side) => side && (side.settings.steps ?? [1, source.times.length]),
    );
    const apart = comparison && 'steps' in comparison && one && two && !overlap(one, two);
    return apart && isTested(layer) && before && after
      ? changeIn(layer, before.columns, after.columns)
      : undefined;
  }, [layer, levels, analysis, second, comparison, source]);

  const { unit } = surface;
  const estimates = useMemo(() => {
    function unworded(): Picture[] | undefined {
      if (browsing) return eventPictures(browsing, siteCount(source), source.variable);
      if (isLevelLayer(layer))
        return levels && levelPictures(levels, layer, style, source.variable.units, change);
      return map && layer !== 'data'
        ? mapPictures({ map, second: second?.map, truth, change }, layer, style, unit)
        : undefined;
    }
    return unworded()?.map((picture) => ({
      ...picture,
      linesAt: (site: number): string[] => picture.linesAt(site).map(worded(source)),
    }));
  }, [map, second, truth, layer, style, unit, source, levels, browsing, change]);
  const pictures = useMemo(
    () => estimates ?? (field ? [fieldPicture(source, field, thresholds)] : []),
    [estimates, source, field, thresholds],
  );

  const found = useMemo(() => {
    const [tree] = parts?.find((candidate) => candidate.kind === 'trees')?.trees ?? [];
    if (tree)
      return {
        label: 'Likeliest grouping',
        badge: 'Likeliest grouping',
        picture: clusterPicture(tree),
      };
    const part = parts
      ?.filter((candidate) => candidate.kind === 'sites')
      .find(({ panels }) => !panels);
    return (
      part && { label: part.title, badge: part.title, picture: sitesPicture(part, unitsIn(source)) }
    );
  }, [parts, source]);

  let badges = pictures.length > 1 ? ['Estimate', 'Truth'] : [];
  if (browsing)
    badges = [
      `Simulated event ${browsing.simulated + 1}`,
      `Observed on ${browsing.events.observed.times[browsing.observed]}`,
    ];
  else if (!estimates) badges = [source.times[time]];
  else if (comparison && analysis && second) {
    const [left, right] = [analysis, second].map(({ settings }) =>
      sideLabel(comparison, settings, source.times),
    );
    const differs = pictures.at(1)?.title !== pictures[0].title;
    badges =
      pictures.length > 1
        ? [left, differs ? `${right}, against the left` : right]
        : [`${left}; the other map has no such layer`];
  }
  const labels = ['Main map', browsing ? 'Observed event' : second ? 'Second map' : 'True values'];
  const panes = pictures.map((picture, i) => ({
    label: labels[i],
    badge: badges.at(i),
    picture,
    strokes: strokes[i],
  }));
  if (found && !browsing) panes[Math.min(1, panes.length)] = { ...found, strokes: strokes[0] };
  return predicted ?? { surface, layer, panes, change };
}

/** Two panes share a legend, unless the second shows a difference. */
export const legendsOf = ({ panes }: Scene): Picture[] =>
  panes
    .map(({ picture }) => picture)
    .filter(({ title }, i, all) => i === 0 || title !== all[0].title);
