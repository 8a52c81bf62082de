import { type CSSProperties, type ReactElement, useState } from 'react';
import { zoomed } from '../../cartography/camera';
import type { Point } from '../../cartography/plane';
import { isLevelLayer } from '../../pictures/layers';
import { DEFAULT_VIEW } from '../../sharing/description';
import { SketchBar } from '../risk/SketchBar';
import { useLevels } from '../risk/useLevels';
import { changeView, type Source, useFields, useStore } from '../state/store';
import { AspectChoice } from './AspectChoice';
import { Explanation } from './Explanation';
import { LayerOptions } from './LayerOptions';
import { Legend } from './Legend';
import { MapPane } from './MapPane';
import { PlayButton } from './PlayButton';
import { legendsOf, useScene } from './scene';

const zoomBy = (step: number): void =>
  changeView({ camera: zoomed(useStore.getState().view.camera, step) });

export function MapArea({ source }: { source: Source }): ReactElement {
  const { analysis, browsing, comparison, revision } = useFields(
    'analysis',
    'browsing',
    'comparison',
    'revision',
  );
  const scene = useScene(source);
  const { surface, layer, panes, predicted = false } = scene;
  const { plane } = surface;
  const levels = useLevels(isLevelLayer(layer));
  const [drawing, setDrawing] = useState(false);
  // Shared, so that pointing at a place reads both maps.
  const [pointer, setPointer] = useState<Point>();
  const map = analysis?.map;
  const aspect = plane.width / plane.height;

  return (
    <section className="map-area" aria-label="Map">
      <div
        className="panes"
        data-stackable={aspect > 1 && !comparison}
        style={{ '--aspect': aspect } as CSSProperties}
      >
        {panes.map((pane, i) => (
          <MapPane
            key={i}
            {...{ pane, surface, pointer, drawing }}
            selectable={!predicted}
            onPointer={setPointer}
            onDrawn={() => setDrawing(false)}
          />
        ))}
        <SketchBar />
        <div className="map-tools">
          <AspectChoice source={source} />
          <div className="segments">
            {surface.grid && source.hasData && !predicted && (
              <button
                aria-pressed={drawing}
                title="Or drag with Shift held"
                onClick={() => setDrawing(!drawing)}
              >
                Draw a region
              </button>
            )}
            <button aria-label="Zoom in" onClick={() => zoomBy(0.5)}>
              +
            </button>
            <button aria-label="Zoom out" onClick={() => zoomBy(-0.5)}>
              −
            </button>
            <button onClick={() => changeView({ camera: DEFAULT_VIEW.camera })}>Fit</button>
          </div>
        </div>
      </div>
      <div className="map-footer">
        {legendsOf(scene).map((picture) => (
          <Legend key={picture.title} picture={picture} />
        ))}
        {layer === 'data' && source.hasData && !predicted && <PlayButton />}
        {panes.length > 0 && layer !== 'data' && !browsing && (
          <LayerOptions
            key={revision}
            hasCells={Boolean(surface.grid)}
            map={map}
            layer={layer}
            scale={panes[0].picture.scale}
          />
        )}
      </div>
      <Explanation source={source} scene={scene} levels={levels} />
    </section>
  );
}
