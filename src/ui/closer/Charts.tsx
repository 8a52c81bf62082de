import { type ReactElement, type ReactNode, useMemo } from 'react';
import { Figure } from '../plots/Figure';
import type { Chart } from '../plots/chart';

interface ChartsProps<Output> {
  output: Output;
  draw: (output: Output) => Chart[];
  /** How to read them. */
  children: ReactNode;
}

export function Charts<Output>({ output, draw, children }: ChartsProps<Output>): ReactElement {
  const charts = useMemo(() => draw(output), [draw, output]);
  return (
    <div className="charts">
      <div className="reading">{children}</div>
      {charts.map((chart) => (
        <Figure key={chart.title} chart={chart} />
      ))}
    </div>
  );
}
