import { type ReactElement, useEffect, useState } from 'react';
import { messageOf } from '../../data/refusal';
import type { Description } from '../../sharing/description';
import { writeLink } from '../../sharing/link';
import { describe } from '../state/describe';
import { Copyable } from './Copyable';
import { Dialog } from './Dialog';

/** Some mail and chat programs cut longer ones. */
const SAFE_LENGTH = 2000;

function leftOut({ data }: Description): string {
  switch (data.kind) {
    case 'simulation':
    case 'example':
      return 'Whoever opens it gets the same data and the same numbers.';
    case 'address':
      return `It holds the address of the data, with any key in that address. Whoever opens it is asked before anything is downloaded from ${new URL(data.address).host}.`;
    case 'files':
      return `It holds no data, only the name and a fingerprint of ${data.files.length > 1 ? 'each file' : data.files[0].name}. Whoever opens it is asked for the same data, so send them too.`;
  }
}

export function LinkDialog({ onClose }: { onClose: () => void }): ReactElement {
  const [description, setDescription] = useState<Description>();
  const [error, setError] = useState<string>();
  useEffect(
    () => void describe().then(setDescription, (thrown: unknown) => setError(messageOf(thrown))),
    [],
  );
  const link = description && `${location.href.split('#')[0]}#${writeLink(description)}`;
  return (
    <Dialog title="Share this analysis" onClose={onClose}>
      {link ? (
        <div className="stack">
          <Copyable label="Link" text={link} rows={4} eager />
          <p>
            The link holds the settings, the preparation, the seed and the view
            {description.opinions && ', and repeats the second opinions'}. {leftOut(description)}
          </p>
          {description.estimator && (
            <p className="warning">They will also need your estimator, {description.estimator}.</p>
          )}
          {link.length > SAFE_LENGTH && (
            <p className="warning">
              Some programs cut a link this long. An analysis file, under Export, is safer.
            </p>
          )}
        </div>
      ) : (
        <p role={error ? 'alert' : 'status'}>{error ?? 'Taking the data’s fingerprint…'}</p>
      )}
    </Dialog>
  );
}
