import { type ReactElement, useEffect, useRef, useState } from 'react';
import { fileName, saveBlob } from '../state/save';
import { type Chart, drawChart, svgFile } from './chart';

/** A chart that fills its box, and can be saved as SVG. `chart` should keep its identity between renders. */
export function Figure({ chart }: { chart: Chart }): ReactElement {
  const holder = useRef<HTMLDivElement>(null);
  const [[width, height], setSize] = useState([0, 0]);

  useEffect(() => {
    const element = holder.current;
    if (!element) return undefined;
    const observer = new ResizeObserver(() => setSize([element.clientWidth, element.clientHeight]));
    observer.observe(element);
    return (): void => observer.disconnect();
  }, []);

  useEffect(() => {
    if (width > 0) holder.current?.replaceChildren(drawChart(chart, width, height));
  }, [chart, width, height]);

  const save = (): void =>
    saveBlob(
      svgFile(chart, Math.max(width, 480), Math.max(height, 300)),
      fileName('svg', chart.title),
    );
  return (
    <figure className="chart">
      <div ref={holder} />
      <button className="link" aria-label={`Save “${chart.title}” as SVG`} onClick={save}>
        SVG
      </button>
    </figure>
  );
}
