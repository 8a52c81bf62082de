/** What the map area shows, worked out once for the screen and for the exported picture alike. */
import { useEffect, useMemo, useState } from 'react';
import { PROCESSES } from '../../processes';
import type { Analysis } from '../../results/analysis';
import type { Part } from '../../results/parts';
import type { Settings } from '../../results/settings';
import { worded } from '../../results/status';
import type { Comparison, LayerId } from '../../sharing/description';
import { unitsIn } from '../format';
import { shownOpinion, type Source, useFields, useStore, useView } from '../state/store';
import { fieldPicture } from './field-picture';
import { pathsOf, sitesPicture } from './finding-marks';
import { hasLayer, mapPictures } from './map-pictures';
import { coastlinesFor, ellipsesFor, hatchingFor } from './overlays';
import type { Picture } from './picture';
import type { Point } from './plane';
import { type Surface, surfaceOf } from './surface';

export interface Strokes {
  id: string;
  paths: Point[][];
  colour: [number, number, number, number];
  pixels: number;
}

export interface Pane {
  label: string;
  /** Shown on the pane. */
  badge?: string;
  picture: Picture;
  strokes: Strokes[];
}

export interface Scene {
  surface: Surface;
  /** The one asked for, if the results have it. */
  layer: LayerId;
  panes: Pane[];
}

/** Dark on a light halo, so that it shows on any colour. */
export const haloed = (id: string, paths: Point[][], pixels: number): Strokes[] => [
  { id: `${id}-halo`, paths, colour: [255, 255, 255, 120], pixels: pixels + 1.4 },
  { id, paths, colour: [22, 30, 40, 255], pixels },
];

/** The setting that tells the two maps of a comparison apart. */
export function sideLabel(
  comparison: Comparison,
  { steps, tau, model, window }: Settings,
  times: string[],
): string {
  if ('tau' in comparison) return `τ = ${tau.toFixed(2)}`;
  if ('model' in comparison) return PROCESSES[model].name;
  if ('window' in comparison) return `${window} × ${window} windows`;
  const [first, last] = steps ?? [1, times.length];
  return `${times[first - 1]} to ${times[last - 1]}`;
}

/** One list for each pane. */
function useStrokes(
  { plane, pointOf, hasCells, outlines }: Surface,
  parts: Part[] | undefined,
  analysis?: Analysis,
  second?: Analysis,
): Strokes[][] {
  const { selection, ellipses, hatching } = useView('selection', 'ellipses', 'hatching');
  const [coastlines, setCoastlines] = useState<Point[][]>([]);
  useEffect(() => {
    let wanted = true;
    void coastlinesFor(plane).then((lines) => wanted && setCoastlines(lines));
    return (): void => void (wanted = false);
  }, [plane]);

  const marks = useMemo(() => {
    const sides = [analysis?.map, second?.map ?? { columns: analysis?.truth, flags: undefined }];
    return sides.map((side): Strokes[] => [
      {
        id: 'flags',
        paths: hasCells && side?.flags && hatching ? hatchingFor(plane, side) : [],
        colour: [255, 255, 255, 190],
        pixels: 1,
      },
      ...haloed('coast', coastlines, 1),
      ...haloed(
        'ellipses',
        hasCells && side?.columns && ellipses ? ellipsesFor(plane, side.columns) : [],
        1.1,
      ),
      ...haloed('findings', pathsOf(parts ?? [], pointOf), 1.1),
    ]);
  }, [plane, pointOf, hasCells, analysis, second, parts, ellipses, hatching, coastlines]);

  return useMemo(
    () =>
      [analysis, second ?? analysis].map((side, pane) => [
        ...marks[pane],
        ...haloed('selection', selection ? outlines(selection, side?.settings.window) : [], 1.8),
      ]),
    [outlines, analysis, second, selection, marks],
  );
}

export function useScene(source: Source): Scene {
  const { analysis, second, filling, comparison, field, thresholds } = useFields(
    'analysis',
    'filling',
    'second',
    'comparison',
    'field',
    'thresholds',
  );
  const { layer: wanted, time } = useView('layer', 'time');
  const style = useView('bound', 'shownModel', 'colouring', 'difference');
  const surface = useMemo(() => surfaceOf(source), [source]);
  const parts = useStore(shownOpinion)?.result.parts;
  const strokes = useStrokes(surface, parts, analysis, second);
  const [map, truth] = [filling ?? analysis?.map, analysis?.truth];
  const available = (id: LayerId): boolean => (id === 'data' ? source.hasData : hasLayer(map, id));
  const layer = [wanted, 'chi' as const].find(available) ?? 'data';

  const { unit } = surface.plane.grid;
  const estimates = useMemo(
    () =>
      map && layer !== 'data'
        ? mapPictures({ map, second: second?.map, truth }, layer, style, unit).map((picture) => ({
            ...picture,
            linesAt: (site: number): string[] => picture.linesAt(site).map(worded(source)),
          }))
        : undefined,
    [map, second, truth, layer, style, unit, source],
  );
  const pictures = useMemo(
    () => estimates ?? (field ? [fieldPicture(source, field, thresholds)] : []),
    [estimates, source, field, thresholds],
  );

  const found = useMemo(() => {
    const part = parts
      ?.filter((candidate) => candidate.kind === 'sites')
      .find(({ panels }) => !panels);
    return (
      part && { label: part.title, badge: part.title, picture: sitesPicture(part, unitsIn(source)) }
    );
  }, [parts, source]);

  let badges = pictures.length > 1 ? ['Estimate', 'Truth'] : [];
  if (layer === 'data') badges = [source.times[time]];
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
  const labels = ['Main map', second ? 'Second map' : 'True values'];
  const panes = pictures.map((picture, i) => ({
    label: labels[i],
    badge: badges.at(i),
    picture,
    strokes: strokes[i],
  }));
  if (found) panes[Math.min(1, panes.length)] = { ...found, strokes: strokes[0] };
  return { surface, layer, panes };
}

/** Two panes share a legend, unless the second shows a difference. */
export const legendsOf = ({ panes }: Scene): Picture[] =>
  panes
    .map(({ picture }) => picture)
    .filter(({ title }, i, all) => i === 0 || title !== all[0].title);
