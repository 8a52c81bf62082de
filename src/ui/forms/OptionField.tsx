/** The field for one of a method's options. */
import type { ReactElement } from 'react';
import type { OptionSpec } from '../../methods/options';
import { withUnit } from '../../pictures/format';
import { NumberInput, Select, TextInput } from '../controls';

interface FieldProps {
  spec: OptionSpec;
  value: number | string | undefined;
  distanceUnit: string;
  onChange: (value: number | string | undefined) => void;
}

export function OptionField({ spec, value, distanceUnit, onChange }: FieldProps): ReactElement {
  if (spec.type === 'names')
    return (
      <TextInput
        label={spec.label}
        example={spec.otherwise ?? ''}
        initial={String(value ?? '')}
        onChange={(typed) => onChange(typed?.trim() ? typed : undefined)}
      />
    );
  if (spec.type === 'choice') {
    const automatic = spec.default === undefined ? [[undefined, 'automatic'] as const] : [];
    return (
      <Select
        label={spec.label}
        value={value ?? spec.default}
        options={[...automatic, ...Object.entries(spec.choices)]}
        onChange={onChange}
      />
    );
  }
  return (
    <NumberInput
      label={withUnit(spec.label, spec.distance ? distanceUnit : '')}
      initial={typeof value === 'number' ? value : undefined}
      example={String(spec.default ?? (spec.bare ? 'none' : 'automatic'))}
      onChange={(typed) => onChange(Number.isNaN(typed) ? undefined : typed)}
    />
  );
}
