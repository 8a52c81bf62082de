import { type CSSProperties, type ReactElement, useEffect, useMemo, useState } from 'react';
import { windowAround } from '../../analysis/windows';
import type { Grid } from '../../data/grid';
import { selectPixel } from '../state/actions';
import { type Source, useStore } from '../state/store';
import { type Camera, WHOLE_GRID } from './camera';
import { fieldPicture } from './field-picture';
import { LayerBar } from './LayerBar';
import { LayerOptions } from './LayerOptions';
import { LAYERS } from './layers';
import { Legend } from './Legend';
import { hasLayer, mapPictures } from './map-pictures';
import { MapPane, type Strokes } from './MapPane';
import { coastlinesFor, ellipsesFor, hatchingFor, outlinesOf } from './overlays';
import type { Plane, Point } from './plane';
import { surfaceOf } from './surface';

/** Dark on a light halo, so that it shows on any colour. */
const haloed = (id: string, paths: Point[][], pixels: number): Strokes[] => [
  { id: `${id}-halo`, paths, colour: [255, 255, 255, 120], pixels: pixels + 1.4 },
  { id, paths, colour: [22, 30, 40, 255], pixels },
];

function narrows({ geographic, y }: Grid): boolean {
  const widths = y.map((latitude) => Math.cos((latitude * Math.PI) / 180));
  return geographic && Math.max(...widths) > 1.3 * Math.min(...widths);
}

/** One list for the estimate's pane, and one for the truth's. */
function useStrokes(plane: Plane): Strokes[][] {
  const { analysis, pixel, showEllipses, showFlags } = useStore();
  const [coastlines, setCoastlines] = useState<Point[][]>([]);
  useEffect(() => void coastlinesFor(plane).then(setCoastlines), [plane]);

  return useMemo(() => {
    const { map, truth } = analysis ?? {};
    const selection: Point[][] = [];
    if (map && analysis && pixel !== undefined) {
      const [x, y] = [pixel % plane.grid.x.length, Math.floor(pixel / plane.grid.x.length)];
      const boxes = [
        windowAround(plane.grid, x, y, analysis.settings.window),
        { x, y, width: 1, height: 1 },
      ];
      selection.push(...boxes.flatMap((box) => outlinesOf(plane, box)));
    }
    return [map?.columns, truth].map((columns, pane): Strokes[] => [
      {
        id: 'flags',
        paths: map && showFlags && pane === 0 ? hatchingFor(plane, map.flags) : [],
        colour: [255, 255, 255, 190],
        pixels: 1,
      },
      ...haloed('coast', coastlines, 1),
      ...haloed('ellipses', columns && showEllipses ? ellipsesFor(plane, columns) : [], 1.1),
      ...haloed('selection', selection, 1.8),
    ]);
  }, [plane, analysis, pixel, showEllipses, showFlags, coastlines]);
}

export function MapArea({ source }: { source: Source }): ReactElement {
  const {
    analysis,
    settings,
    field,
    thresholds,
    time,
    layer: wanted,
    bound,
    shownModel,
  } = useStore();
  const [camera, setCamera] = useState<Camera>(WHOLE_GRID);
  const surface = useMemo(() => surfaceOf(source), [source]);
  const { plane } = surface;
  const strokes = useStrokes(plane);
  const { map, truth } = analysis ?? {};
  const layer = hasLayer(map, wanted) ? wanted : hasLayer(map, 'chi') ? 'chi' : 'data';

  const estimates = useMemo(
    () =>
      map && layer !== 'data'
        ? mapPictures(map, truth, { id: layer, bound, shownModel }, plane.grid.unit)
        : undefined,
    [map, truth, layer, bound, shownModel, plane],
  );
  const pictures = useMemo(
    () => estimates ?? (field ? [fieldPicture(source, field, thresholds)] : []),
    [estimates, source, field, thresholds],
  );
  const badges =
    layer === 'data' ? [source.times[time]] : pictures.length > 1 ? ['Estimate', 'Truth'] : [];
  const zoomBy = (step: number): void =>
    setCamera({ ...camera, zoom: Math.min(8, Math.max(-2, camera.zoom + step)) });

  return (
    <section className="map-area" aria-label="Map">
      <LayerBar map={map} shown={layer} onChoose={(id) => useStore.setState({ layer: id })} />
      <p className="explanation">
        <strong>{LAYERS[layer].title}.</strong>{' '}
        {LAYERS[layer].explain(layer !== 'data' && analysis ? analysis.settings : settings)}
        {layer.startsWith('chi') &&
          narrows(plane.grid) &&
          ' Cells narrow towards the poles, which raises χ there; the mean range is in km.'}
      </p>
      <div className="panes" style={{ '--aspect': plane.width / plane.height } as CSSProperties}>
        {pictures.map((picture, i) => (
          <MapPane
            key={i}
            label={i === 0 ? 'Main map' : 'True values'}
            badge={badges.at(i)}
            {...{ surface, picture, camera }}
            strokes={strokes[i]}
            onCamera={setCamera}
            onPick={selectPixel}
          />
        ))}
        <div className="zoom segments">
          <button aria-label="Zoom in" onClick={() => zoomBy(0.5)}>
            +
          </button>
          <button aria-label="Zoom out" onClick={() => zoomBy(-0.5)}>
            −
          </button>
          <button onClick={() => setCamera(WHOLE_GRID)}>Fit</button>
        </div>
      </div>
      <div className="map-footer">
        {pictures.length > 0 && <Legend picture={pictures[0]} />}
        {map && layer !== 'data' && <LayerOptions map={map} layer={layer} />}
      </div>
    </section>
  );
}
