import {
  type KeyboardEvent,
  type PointerEvent,
  type ReactElement,
  useId,
  useMemo,
  useRef,
  useState,
} from 'react';
import { zoomed, isInside } from '../../cartography/camera';
import { ATLAS_CREDIT, isSomewhere } from '../../cartography/globe';
import { outlinesOf, haloed } from '../../cartography/overlays';
import { boxBetween, type Point } from '../../cartography/plane';
import type { Surface } from '../../cartography/surface';
import { pixelOf, stationOf } from '../../regions/selection';
import { select } from '../state/actions';
import { addToSketch, finishSketch, startSketch } from '../state/areas';
import { changeView, useStore } from '../state/store';
import { Axes, ScaleBar, Geography } from './Geography';
import { adjusted, ARROWS, KEY_HELP, ZOOM_KEYS } from './keys';
import { type Pane } from './scene';
import { useBasemap } from './useBasemap';
import { useDeck } from './useDeck';

interface Props {
  pane: Pane;
  surface: Surface;
  /** Whether dragging draws a region, as it always does with Shift. */
  drawing: boolean;
  /** Whether its sites are the data's own. Otherwise they can only be read. */
  selectable: boolean;
  /** In the plane. */
  pointer: Point | undefined;
  onPointer: (point: Point | undefined) => void;
  onDrawn: () => void;
}

/** Further than this between press and release is a drag, not a click. */
const CLICK_PIXELS = 5;
const TOOLTIP_SIZE = [260, 120];

function Tooltip({ at, size, lines }: { at: Point; size: Point; lines: string[] }): ReactElement {
  // Beside the pointer, on the roomier side, and never over the edge of a small map.
  const gap = (axis: number): number =>
    Math.max(
      0,
      Math.min(at[axis] + 14, size[axis] - at[axis] + 14, size[axis] - TOOLTIP_SIZE[axis]),
    );
  const style = {
    [at[0] < size[0] / 2 ? 'left' : 'right']: gap(0),
    [at[1] < size[1] / 2 ? 'top' : 'bottom']: gap(1),
  };
  return (
    <div role="tooltip" className="tooltip" style={style}>
      {lines.map((line) => (
        <div key={line}>{line}</div>
      ))}
    </div>
  );
}

export function MapPane({
  pane,
  surface,
  drawing,
  selectable,
  pointer,
  onPointer,
  onDrawn,
}: Props): ReactElement {
  const { label, badge, picture } = pane;
  const { plane, grid, siteAt, placeOf, pointOf } = surface;
  const holder = useRef<HTMLDivElement>(null);
  const pressed = useRef<Point>(null);
  const help = useId();
  const [corners, setCorners] = useState<[Point, Point]>();
  const strokes = useMemo(
    () => [
      ...pane.strokes,
      ...haloed(
        'drawn',
        grid && corners ? outlinesOf(plane, grid, boxBetween(plane, grid, ...corners)) : [],
        1.8,
      ),
    ],
    [pane.strokes, plane, grid, corners],
  );
  const { viewport, broken } = useDeck(holder, surface, picture, strokes);
  const basemap = useBasemap(plane.globe, viewport);
  // Looked up in our own grid, never from the colour under the pointer.
  const siteUnder = (point: Point): number | undefined => siteAt(point, 2 ** viewport.zoom);
  const hovered = pointer && siteUnder(pointer);

  const positionOf = (event: PointerEvent): Point => {
    const { left, top } = event.currentTarget.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  const pointAt = (event: PointerEvent): Point => viewport.toPlane(positionOf(event));

  function press(event: PointerEvent): void {
    pressed.current = event.button === 0 ? positionOf(event) : null;
    if (!grid || !selectable || !(drawing || event.shiftKey)) return;
    // Before deck.gl sees it and starts to pan.
    event.stopPropagation();
    event.currentTarget.setPointerCapture(event.pointerId);
    setCorners([pointAt(event), pointAt(event)]);
  }

  function move(event: PointerEvent): void {
    if (corners) setCorners([corners[0], pointAt(event)]);
    onPointer(event.buttons ? undefined : pointAt(event));
  }

  function release(event: PointerEvent): void {
    const [[x, y], from] = [positionOf(event), pressed.current];
    pressed.current = null;
    setCorners(undefined);
    if (!from) return;
    const pixel = siteUnder(pointAt(event));
    const isClick = Math.hypot(x - from[0], y - from[1]) <= CLICK_PIXELS;
    if (isClick && useStore.getState().sketch) addToSketch(plane.unproject(pointAt(event)), pixel);
    else if (!selectable) return;
    else if (isClick) select(pixel === undefined ? undefined : { pixel });
    else if (grid && corners) {
      select(
        adjusted(
          grid,
          { box: boxBetween(plane, grid, corners[0], pointAt(event)) },
          0,
          [0, 0],
          [0, 0],
        ),
      );
      onDrawn();
    }
  }

  function onKey(event: KeyboardEvent): void {
    const { view, settings, sketch } = useStore.getState();
    const { selection, camera } = view;
    const selected = selectable
      ? selection && (grid ? pixelOf(grid, selection) : stationOf(selection))
      : hovered;
    const zoom = event.ctrlKey || event.metaKey ? undefined : ZOOM_KEYS[event.key];
    const step = event.altKey
      ? undefined
      : ARROWS[event.key]?.map((sign) => sign * (event.ctrlKey || event.metaKey ? 10 : 1));
    if (event.key === 'Escape') (sketch ? startSketch : select)(undefined);
    if (sketch && event.key === 'Enter') finishSketch();
    if (sketch && selected !== undefined && event.key === ' ') {
      event.preventDefault();
      addToSketch(plane.unproject(pointOf(selected)), selected);
    }
    if (zoom) changeView({ camera: zoomed(camera, zoom) });
    if (!step) return;
    event.preventDefault();
    if (!selectable) return onPointer(pointOf(surface.step(hovered, step[0], step[1])));
    if (grid && (event.shiftKey || (selection && 'box' in selection))) {
      const [moved, grown] = event.shiftKey ? [[0, 0], step] : [step, [0, 0]];
      onPointer(undefined);
      return select(adjusted(grid, selection, settings.window, moved, grown));
    }
    const site = surface.step(selected, step[0], step[1]);
    select({ pixel: site });
    onPointer(pointOf(site));
    const hidden =
      isSomewhere(pointOf(site)) && !isInside(viewport.toScreen(pointOf(site)), viewport.size);
    if (hidden) changeView({ camera: { ...camera, target: pointOf(site) } });
  }

  return (
    <div className="framed">
      <div
        className="pane"
        role="group"
        aria-label={label}
        aria-describedby={help}
        tabIndex={0}
        onKeyDown={onKey}
        onBlur={() => onPointer(undefined)}
      >
        <Geography basemap={basemap} ground lines={!grid} />
        <div
          ref={holder}
          className="pane-canvas"
          onPointerDownCapture={press}
          onPointerUp={release}
          onPointerMove={move}
          onPointerCancel={() => setCorners(undefined)}
          onPointerLeave={() => onPointer(undefined)}
        />
        {grid && <Geography basemap={basemap} lines />}
        <ScaleBar surface={surface} viewport={viewport} />
        {basemap && <span className="credit">{ATLAS_CREDIT}</span>}
        {badge && <span className="pane-badge">{badge}</span>}
        <p id={help} className="key-help">
          {KEY_HELP}
        </p>
        {broken && (
          <p className="pane-message">
            The map cannot be drawn, because WebGL is unavailable. Every export still works.
          </p>
        )}
        <div aria-live="polite">
          {pointer && hovered !== undefined && (
            <Tooltip
              at={viewport.toScreen(pointer)}
              size={viewport.size}
              lines={[...picture.linesAt(hovered), placeOf(hovered)]}
            />
          )}
        </div>
      </div>
      <Axes surface={surface} viewport={viewport} />
    </div>
  );
}
