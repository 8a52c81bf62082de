import { type ReactElement, type ReactNode, useState } from 'react';
import type { DataOptions } from '../../data/options';

export interface Draft {
  options: DataOptions;
  change: (change: DataOptions) => void;
}

interface Props {
  initial: DataOptions;
  action: string;
  onSubmit: (options: DataOptions) => void;
  children: (draft: Draft) => ReactNode;
}

/** Holds changes back until they are submitted, since each means reading the files again. */
export function OptionsForm({ initial, action, onSubmit, children }: Props): ReactElement {
  const [options, setOptions] = useState(initial);
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit(options);
      }}
    >
      {children({ options, change: (change) => setOptions({ ...options, ...change }) })}
      <button className="primary">{action}</button>
    </form>
  );
}

export const listFrom = (text: string | undefined): string[] | undefined =>
  text
    ?.split(/[,;]/)
    .map((item) => item.trim())
    .filter(Boolean);
