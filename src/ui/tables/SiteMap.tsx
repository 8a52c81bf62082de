import { type ReactElement, useEffect, useMemo, useState } from 'react';
import { type Layout, siteCount, sitesOf } from '../../data/dataset';
import { coastlinesFor } from '../map/overlays';
import { type Plane, planeOf, type Point } from '../map/plane';

const MOST_DOTS = 3000;

interface Dots {
  plane: Plane;
  points: Point[];
  /** The least and greatest x, and then y. */
  spans: number[][];
}

function dotsOf(layout: Layout): Dots | undefined {
  const { x, y, geographic, unit, positionOf } = sitesOf(layout);
  const spans = [x, y]
    .map((axis) => axis.filter(Number.isFinite).sort())
    .map((axis) => [axis[0], axis[axis.length - 1]]);
  if (!spans.flat().every(Number.isFinite)) return undefined;
  // With enough around the sites to recognise a coast.
  const reach = 0.7 * Math.max(...spans.map(([low, high]) => high - low), geographic ? 4 : 1e-6);
  const [across, up] = spans.map(([low, high]) =>
    Float64Array.of((low + high - reach) / 2, (low + high + reach) / 2),
  );
  const plane = planeOf({ x: across, y: up, geographic, unit, wraps: false });
  const count = Math.min(siteCount(layout), MOST_DOTS);
  const points = Array.from({ length: count }, (_, i) =>
    plane.project(...positionOf(Math.floor((i * siteCount(layout)) / count))),
  );
  return { plane, points: points.filter(([east, north]) => Number.isFinite(east + north)), spans };
}

const pathOf = (lines: Point[][]): string =>
  lines
    .map((line) => `M${line.map(([x, y]) => `${x.toFixed(1)} ${(-y).toFixed(1)}`).join('L')}`)
    .join('');

/** Where the sites are, so that swapped or planar coordinates show at a glance. */
export function SiteMap({ layout }: { layout: Layout }): ReactElement {
  const dots = useMemo(() => dotsOf(layout), [layout]);
  const [coast, setCoast] = useState<{ plane: Plane; path: string }>();
  useEffect(() => {
    if (!dots) return;
    const { plane } = dots;
    void coastlinesFor(plane).then((lines) => setCoast({ plane, path: pathOf(lines) }));
  }, [dots]);
  if (!dots) return <p className="site-map hint">No positions</p>;
  const { plane, points, spans } = dots;
  const [east, north] = spans.map((span) =>
    span.map((end) => Number(end.toPrecision(6))).join(' to '),
  );
  return (
    <figure className="site-map">
      <svg
        role="img"
        aria-label="The sites on a map"
        viewBox={`0 ${-plane.height} ${plane.width} ${plane.height}`}
      >
        {coast?.plane === plane && <path className="coast" d={coast.path} />}
        <path
          className="dots"
          d={pathOf(points.map((point) => [point, point]))}
          strokeWidth={points.length > 300 ? 2 : 5}
        />
      </svg>
      <figcaption className="hint">
        {plane.grid.geographic ? `${east}°E, ${north}°N` : `x ${east}, y ${north}`}
      </figcaption>
    </figure>
  );
}
