import type { ReactElement } from 'react';
import { withoutFlags } from './format';
import { estimate } from './state/actions';
import { cancel } from './state/jobs';
import { useStore } from './state/store';

/** Progress with Cancel, the latest error, and a way on after either. */
export function Notices(): ReactElement {
  const { progress, error, source, analysis, settings } = useStore();
  const behind =
    source && !source.problem && JSON.stringify(analysis?.settings) !== JSON.stringify(settings);
  return (
    <div className="notices">
      {error && (
        <div className="notice error" role="alert">
          <span>{withoutFlags(error)}</span>
          <button onClick={() => useStore.setState({ error: undefined })}>Dismiss</button>
        </div>
      )}
      {progress && (
        <div className="notice">
          <span role="status">{progress.phase}…</span>
          <progress
            aria-label={progress.phase}
            value={progress.done > 0 ? progress.done / progress.total : undefined}
          />
          <button onClick={cancel}>Cancel</button>
        </div>
      )}
      {behind && !progress && (
        <div className="notice">
          <span>
            {analysis
              ? 'The result shown is for earlier settings.'
              : 'Nothing has been estimated yet.'}
          </span>
          <button onClick={() => estimate()}>Estimate</button>
        </div>
      )}
    </div>
  );
}
