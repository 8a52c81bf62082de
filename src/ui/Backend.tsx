import type { ReactElement } from 'react';
import type { BackendChoice, BackendStatus } from '../workers/backend';
import { Select } from './controls';

const NAMES = { webgpu: 'WebGPU', wasm: 'WASM' };

export function BackendSelect(props: {
  value: BackendChoice;
  onChange: (choice: BackendChoice) => void;
}): ReactElement {
  return (
    <Select
      label="Run on"
      {...props}
      options={[
        ['auto', 'Automatic'],
        ['webgpu', NAMES.webgpu],
        ['wasm', NAMES.wasm],
      ]}
    />
  );
}

export function BackendLine({ status: { active, note } }: { status: BackendStatus }): ReactElement {
  return (
    <p className="hint">
      Running on {NAMES[active]}. {note}
    </p>
  );
}
