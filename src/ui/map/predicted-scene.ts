/** What the map area shows of a prediction. */
import { useMemo } from 'react';
import { haloed } from '../../cartography/overlays';
import type { Point } from '../../data/areas/geometry';
import { predictionPicture } from '../../pictures/prediction-picture';
import { ungaugedIn } from '../state/predictions';
import { shownPrediction, type Source, useInquiry, useStore } from '../state/store';
import { AREA_COLOURS, pathsOfArea, pathsOfSketch } from './area-marks';
import type { Scene } from './scene';
import { useSurface } from './useSurface';

/** In the plane, whose longer side is 100. */
const GAUGE_RADIUS = 0.35;

const crossAt = ([x, y]: Point): Point[][] => [
  [
    [x - GAUGE_RADIUS, y],
    [x + GAUGE_RADIUS, y],
  ],
  [
    [x, y - GAUGE_RADIUS],
    [x, y + GAUGE_RADIUS],
  ],
];

/** Undefined while the map is of the stations' own fits. */
export function usePredictedScene(source: Source): Scene | undefined {
  const [field, sketch, { area }] = [
    useStore(shownPrediction),
    useStore((state) => state.sketch),
    useInquiry(),
  ];
  const { layer, settling } = useStore(ungaugedIn);
  const surface = useSurface(field?.layout ?? source);
  return useMemo(() => {
    if (!field || !('stations' in source) || (sketch && !('corners' in sketch))) return undefined;
    const { x, y } = source.stations;
    const gauges = Array.from(x, (east, site) => surface.plane.project([east, y[site]])).filter(
      (point) => point.every(Number.isFinite),
    );
    const strokes = [
      ...haloed('gauges', gauges.flatMap(crossAt), 1.2),
      ...haloed(
        'area',
        area !== 'all' && area && 'polygons' in area
          ? pathsOfArea(field.layout, surface, area)
          : [],
        2.2,
        AREA_COLOURS[0],
      ),
      ...haloed('sketch', pathsOfSketch(field.layout, surface, sketch), 1.8),
    ];
    const pane = {
      label: 'Main map',
      badge: settling && 'Still settling: not yet a result',
      picture: predictionPicture(field, settling ? 'value' : layer),
      strokes,
    };
    return { surface, layer: 'data', panes: [pane], predicted: true };
  }, [field, source, sketch, surface, area, settling, layer]);
}
