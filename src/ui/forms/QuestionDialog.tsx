import { type ReactElement, useEffect, useRef } from 'react';
import { withoutFlags } from '../format';
import { openFiles } from '../state/sources';
import { type Asking, useStore } from '../state/store';
import { CropFields } from './CropFields';
import { OptionsForm } from './OptionsForm';
import { MissingField } from './PrepareFields';
import { TableFields } from './TableFields';

const dismiss = (): void => useStore.setState({ asking: undefined });

/** Asks for the options without which some files cannot be opened. */
export function QuestionDialog({
  asking: { files, options, message, about },
}: {
  asking: Asking;
}): ReactElement {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} aria-labelledby="question" onCancel={dismiss}>
      <h2 id="question">
        {about.topic === 'crop' ? 'Choose a part of the data' : 'How should this table be read?'}
      </h2>
      <p className="warning">{withoutFlags(message)}</p>
      <OptionsForm initial={options} action="Open" onSubmit={(chosen) => openFiles(files, chosen)}>
        {(draft) =>
          about.topic === 'crop' ? (
            <CropFields {...draft} />
          ) : (
            <>
              <TableFields {...draft} table={about.table} />
              <MissingField {...draft} />
            </>
          )
        }
      </OptionsForm>
      <button onClick={dismiss}>Do not open</button>
    </dialog>
  );
}
