import type { ReactElement } from 'react';
import { WINDOW_CHOICES } from '../../estimator/limits';
import type { Bounds } from '../../processes/prior';

interface Props {
  label: string;
  window: number;
  limits: Bounds;
  onChange: (side: number) => void;
}

export function WindowChoice({
  label,
  window,
  limits: [least, most],
  onChange,
}: Props): ReactElement {
  // A link or an own estimator may bring another size.
  const sides = [...new Set([...WINDOW_CHOICES, window, most])].sort((a, b) => a - b);
  return (
    <div className="control" role="group" aria-label={label}>
      <div className="control-line">
        <strong>{label}</strong>
        <span>cells around each pixel</span>
      </div>
      <div className="segments wide">
        {sides.map((side) => (
          <button
            type="button"
            key={side}
            aria-pressed={side === window}
            disabled={side < least || side > most}
            onClick={() => onChange(side)}
          >
            {side}
          </button>
        ))}
      </div>
    </div>
  );
}
