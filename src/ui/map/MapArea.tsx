import { type CSSProperties, type ReactElement, useState } from 'react';
import type { Grid } from '../../data/grid';
import { RADIANS } from '../../math/angles';
import { worded } from '../../results/status';
import { DEFAULT_VIEW } from '../../sharing/description';
import { changeView, type Source, useFields, useStore } from '../state/store';
import { LayerBar } from './LayerBar';
import { LayerOptions } from './LayerOptions';
import { Legend } from './Legend';
import { MapPane } from './MapPane';
import { zoomed } from './camera';
import { LAYERS } from './layers';
import type { Point } from './plane';
import { legendsOf, useScene } from './scene';

function narrows({ geographic, y }: Grid): boolean {
  const widths = y.map((latitude) => Math.cos(latitude * RADIANS));
  return geographic && Math.max(...widths) > 1.3 * Math.min(...widths);
}

const zoomBy = (step: number): void =>
  changeView({ camera: zoomed(useStore.getState().view.camera, step) });

export function MapArea({ source }: { source: Source }): ReactElement {
  const { analysis, settings } = useFields('analysis', 'settings');
  const scene = useScene(source);
  const { surface, layer, panes } = scene;
  const { plane } = surface;
  const [drawing, setDrawing] = useState(false);
  // Shared, so that pointing at a place reads both maps.
  const [pointer, setPointer] = useState<Point>();
  const map = analysis?.map;
  const aspect = plane.width / plane.height;

  return (
    <section className="map-area" aria-label="Map">
      <LayerBar
        map={map}
        hasData={source.hasData}
        shown={layer}
        onChoose={(id) => changeView({ layer: id, colouring: {} })}
      />
      <p className="explanation">
        <strong>{LAYERS[layer].title}.</strong>{' '}
        {worded(source)(
          LAYERS[layer].explain(
            layer !== 'data' && analysis ? analysis.settings : settings,
            plane.grid.unit,
          ),
        )}
        {layer.startsWith('chi') &&
          (analysis?.settings ?? settings).distance === undefined &&
          narrows(plane.grid) &&
          ' Cells narrow towards the poles, which raises χ there. A distance in km avoids that.'}
      </p>
      <div className="panes" style={{ '--aspect': aspect } as CSSProperties}>
        {panes.map((pane, i) => (
          <MapPane
            key={i}
            {...{ pane, surface, pointer, drawing }}
            regions={surface.hasCells}
            onPointer={setPointer}
            onDrawn={() => setDrawing(false)}
          />
        ))}
        <div className="zoom segments">
          {surface.hasCells && source.hasData && (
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
      <div className="map-footer">
        {legendsOf(scene).map((picture) => (
          <Legend key={picture.title} picture={picture} />
        ))}
        {map && layer !== 'data' && (
          <LayerOptions
            hasCells={surface.hasCells}
            map={map}
            layer={layer}
            scale={panes[0].picture.scale}
          />
        )}
      </div>
    </section>
  );
}
