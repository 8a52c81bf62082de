/** Chooses another method for the selection, and adds its fit to the table. */
import { type ReactElement, useState } from 'react';
import { unitOf } from '../../data/dataset';
import {
  METHOD_DEFAULTS,
  METHOD_IDS,
  type MethodId,
  type MethodOptions,
  METHODS,
} from '../../methods';
import { NumberInput, Select } from '../controls';
import { withUnit } from '../format';
import { runMethod } from '../state/actions';
import type { Source } from '../state/store';

interface OptionProps {
  name: keyof MethodOptions;
  options: MethodOptions;
  distanceUnit: string;
  onChange: (change: MethodOptions) => void;
}

function OptionField({ name, options, distanceUnit, onChange }: OptionProps): ReactElement {
  if (name === 'adjustment') {
    return (
      <Select
        label="Adjustment"
        value={options.adjustment ?? METHOD_DEFAULTS.adjustment}
        options={[
          ['curvature', 'curvature'],
          ['magnitude', 'magnitude'],
          ['none', 'none'],
        ]}
        onChange={(adjustment) => onChange({ adjustment })}
      />
    );
  }
  if (name === 'trend') {
    return (
      <Select
        label="Margins"
        value={options.trend}
        options={[
          [undefined, 'automatic'],
          ['local', 'a plane in each block'],
          ['linear', 'one plane'],
          ['constant', 'constant'],
          ['scaled', 'scaled at each site'],
        ]}
        onChange={(trend) => onChange({ trend })}
      />
    );
  }
  const [label, usual] = {
    maxDistance: [withUnit('Pairs within', distanceUnit)],
    draws: ['Draws', METHOD_DEFAULTS.draws],
    blocks: ['Blocks'],
    returnPeriod: ['Return period (steps)', METHOD_DEFAULTS.returnPeriod],
    budget: ['Simulations', METHOD_DEFAULTS.budget],
    fill: ['Field to fill'],
  }[name].map(String);
  return (
    <NumberInput
      label={label}
      initial={options[name]}
      example={usual || 'automatic'}
      onChange={(value) => onChange({ [name]: Number.isNaN(value) ? undefined : value })}
    />
  );
}

export function MethodChoice({ source }: { source: Source }): ReactElement {
  const [method, setMethod] = useState<MethodId>('pairwise');
  const [options, setOptions] = useState<MethodOptions>({});
  const onGrid = 'grid' in source;
  return (
    <div className="method-choice">
      <Select
        label="Method"
        value={method}
        options={METHOD_IDS.filter((id) => onGrid || id !== 'em').map((id) => [
          id,
          METHODS[id].name,
        ])}
        onChange={setMethod}
      />
      {METHODS[method].options.map((name) => (
        <OptionField
          key={name}
          {...{ name, options }}
          distanceUnit={onGrid ? 'cells' : unitOf(source)}
          onChange={(change) => setOptions({ ...options, ...change })}
        />
      ))}
      <button onClick={() => runMethod(method, options)}>Second opinion</button>
      <p className="hint">{METHODS[method].use}</p>
    </div>
  );
}
