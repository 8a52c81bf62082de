import type { ReactElement } from 'react';
import { isDate } from '../../data/dataset';
import type { TailChoices } from '../../results/levels';
import { NumberInput, Select, typed } from '../controls';
import { changeInquiry, type Source, useInquiry, useStore } from '../state/store';

export function TailPanel({ source }: { source: Source }): ReactElement {
  const [{ tail = {} }, used] = [useInquiry(), useStore(({ levels }) => levels?.[0].settings)];
  const change = (edit: TailChoices): void => changeInquiry({ tail: { ...tail, ...edit } });
  const boxes = {
    tau: 'Threshold, as a quantile',
    run: 'Steps below it that end a cluster',
    pool:
      'grid' in source ? 'Side of the window that shares a shape' : 'Stations that share a shape',
    perYear: isDate(source.times[0]) ? 'Steps in a year, in place of the dates' : 'Steps in a year',
  };
  return (
    <details className="panel">
      <summary>Tails, for return levels</summary>
      <div className="stack">
        <Select
          label="Distribution"
          value={tail.distribution}
          onChange={(distribution) => change({ distribution })}
          options={[
            [undefined, 'Automatic'],
            ['gpd', 'Generalised Pareto, to peaks'],
            ['gev', 'GEV, to yearly maxima'],
          ]}
        />
        {(Object.entries(boxes) as [keyof typeof boxes, string][]).map(([name, label]) => (
          <NumberInput
            key={name}
            label={label}
            initial={tail[name]}
            example={name === 'perYear' ? undefined : String(used?.[name] ?? 'automatic')}
            onChange={(value) => change({ [name]: typed(value) })}
          />
        ))}
      </div>
    </details>
  );
}
