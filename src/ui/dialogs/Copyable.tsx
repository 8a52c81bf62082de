import { type ReactElement, useEffect, useId, useState } from 'react';

interface Props {
  label: string;
  text: string;
  rows: number;
  /** Copies as soon as it is shown. */
  eager?: boolean;
}

/** Browsers may refuse, and over plain HTTP they have no clipboard at all. */
const copy = (text: string): Promise<string> =>
  Promise.resolve()
    .then(() => navigator.clipboard.writeText(text))
    .then(
      () => 'Copied.',
      () => 'Select the text and copy it.',
    );

export function Copyable({ label, text, rows, eager }: Props): ReactElement {
  const id = useId();
  const [outcome, setOutcome] = useState('');
  useEffect(() => {
    if (eager) void copy(text).then(setOutcome);
  }, [eager, text]);
  return (
    <div className="control">
      <div className="control-line">
        <label htmlFor={id}>{label}</label>
        <span>
          <span role="status">{outcome}</span>{' '}
          <button
            className="link"
            aria-label={`Copy the ${label.toLowerCase()}`}
            onClick={() => void copy(text).then(setOutcome)}
          >
            Copy
          </button>
        </span>
      </div>
      <textarea
        id={id}
        readOnly
        rows={rows}
        value={text}
        onFocus={({ target }) => target.select()}
      />
    </div>
  );
}
