import { Deck, type Layer, OrthographicView } from '@deck.gl/core';
import { PathLayer } from '@deck.gl/layers';
import { type PointerEvent, type ReactElement, useEffect, useMemo, useRef, useState } from 'react';
import { Axes } from './Axes';
import { type Camera, viewportOf } from './camera';
import type { Picture } from './picture';
import type { Point } from './plane';
import type { Surface } from './surface';

export interface Strokes {
  id: string;
  paths: Point[][];
  colour: [number, number, number, number];
  pixels: number;
}

interface Props {
  label: string;
  /** Shown on the pane when there are several. */
  badge?: string;
  surface: Surface;
  picture: Picture;
  strokes: Strokes[];
  camera: Camera;
  onCamera: (camera: Camera) => void;
  onPick: (pixel: number | undefined) => void;
}

const strokeLayer = ({ id, paths, colour, pixels }: Strokes): Layer =>
  new PathLayer<Point[]>({
    id,
    data: paths,
    getPath: (path): Point[] => path,
    getColor: colour,
    getWidth: pixels,
    widthUnits: 'pixels',
  });

/** Further than this between press and release is a drag, not a click. */
const CLICK_PIXELS = 5;

export function MapPane({
  label,
  badge,
  surface,
  picture,
  strokes,
  camera,
  onCamera,
  onPick,
}: Props): ReactElement {
  const holder = useRef<HTMLDivElement>(null);
  const deck = useRef<Deck<OrthographicView>>(null);
  const pressed = useRef<Point>([0, 0]);
  const [size, setSize] = useState<Point>([0, 0]);
  const [pointer, setPointer] = useState<Point>();
  const [broken, setBroken] = useState(false);
  const { plane, layerOf, siteAt, placeOf } = surface;
  const viewport = useMemo(() => viewportOf(plane, size, camera), [plane, size, camera]);

  useEffect(() => {
    const parent = holder.current;
    if (!parent) return undefined;
    const own = new Deck({
      parent,
      views: new OrthographicView({ flipY: false }),
      controller: { doubleClickZoom: false },
      getCursor: ({ isDragging }): string => (isDragging ? 'grabbing' : 'crosshair'),
      onError: (): void => setBroken(true),
    });
    deck.current = own;
    const observer = new ResizeObserver(() => setSize([parent.clientWidth, parent.clientHeight]));
    observer.observe(parent);
    return (): void => {
      observer.disconnect();
      own.finalize();
    };
  }, []);

  useEffect(
    () => deck.current?.setProps({ layers: [layerOf(picture), ...strokes.map(strokeLayer)] }),
    [layerOf, picture, strokes],
  );

  useEffect(() => {
    const { target, zoom, fitZoom } = viewport;
    deck.current?.setProps({
      viewState: { target, zoom, minZoom: fitZoom - 2, maxZoom: fitZoom + 8 },
      onViewStateChange({ viewState }): void {
        const [x, y] = viewState.target ?? target;
        onCamera({ target: [x, y], zoom: [viewState.zoom ?? zoom].flat()[0] - fitZoom });
      },
    });
  }, [viewport, onCamera]);

  const positionOf = (event: PointerEvent): Point => {
    const { left, top } = event.currentTarget.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  const release = (event: PointerEvent): void => {
    const [x, y] = positionOf(event);
    if (Math.hypot(x - pressed.current[0], y - pressed.current[1]) > CLICK_PIXELS) return;
    onPick(siteAt(viewport.toPlane([x, y]), 2 ** viewport.zoom));
  };
  // Looked up in our own grid, never from the colour under the pointer.
  const hovered = pointer && siteAt(viewport.toPlane(pointer), 2 ** viewport.zoom);

  return (
    <div className="pane" role="group" aria-label={label}>
      <div
        ref={holder}
        className="pane-canvas"
        onPointerDown={(event) => (pressed.current = positionOf(event))}
        onPointerUp={release}
        onPointerMove={(event) => setPointer(event.buttons ? undefined : positionOf(event))}
        onPointerLeave={() => setPointer(undefined)}
      />
      <Axes plane={plane} viewport={viewport} />
      {badge && <span className="pane-badge">{badge}</span>}
      {broken && (
        <p className="pane-message">
          The map cannot be drawn, because WebGL is unavailable. The CSV download still works.
        </p>
      )}
      {pointer && hovered !== undefined && (
        <div
          role="tooltip"
          className="tooltip"
          style={{
            ...(pointer[0] < size[0] / 2
              ? { left: pointer[0] + 14 }
              : { right: size[0] - pointer[0] + 14 }),
            ...(pointer[1] < size[1] / 2
              ? { top: pointer[1] + 14 }
              : { bottom: size[1] - pointer[1] + 14 }),
          }}
        >
          {[...picture.linesAt(hovered), placeOf(hovered)].map((line) => (
            <div key={line}>{line}</div>
          ))}
        </div>
      )}
    </div>
  );
}
