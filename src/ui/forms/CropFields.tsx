import { type ReactElement, useState } from 'react';
import { TextInput } from '../controls';
import type { Draft } from './OptionsForm';

const EDGES = ['West', 'South', 'East', 'North'];
const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

export function CropFields({ options, change }: Draft): ReactElement {
  const [edges, setEdges] = useState<(string | undefined)[]>(
    EDGES.map((_, i) => options.box?.[i].toString()),
  );
  const changeEdge = (index: number, text: string | undefined): void => {
    const all = edges.with(index, text);
    setEdges(all);
    change({
      box: all.some(Boolean)
        ? all.map((edge) => Number(edge?.replace('−', '-').replace(',', '.')))
        : undefined,
    });
  };
  const { months = [] } = options;
  const toggle = (month: number): void => {
    const chosen = MONTHS.map((_, i) => i + 1).filter(
      (candidate) => months.includes(candidate) !== (candidate === month),
    );
    change({ months: chosen.length > 0 ? chosen : undefined });
  };
  return (
    <>
      <div className="columns">
        {EDGES.map((edge, i) => (
          <TextInput
            key={edge}
            label={edge}
            initial={edges[i]}
            onChange={(text) => changeEdge(i, text)}
          />
        ))}
      </div>
      <div className="columns">
        <TextInput
          label="From"
          example="1990-06-01"
          initial={options.from}
          onChange={(from) => change({ from })}
        />
        <TextInput
          label="To"
          example="2020"
          initial={options.to}
          onChange={(to) => change({ to })}
        />
      </div>
      <div className="control" role="group" aria-label="Months">
        <strong>Only these months</strong>
        <div className="months">
          {MONTHS.map((name, i) => (
            <button
              key={name}
              type="button"
              aria-pressed={months.includes(i + 1)}
              onClick={() => toggle(i + 1)}
            >
              {name}
            </button>
          ))}
        </div>
      </div>
    </>
  );
}
