import type { ReactElement } from 'react';
import { withoutFlags } from '../format';
import { CropFields } from '../forms/CropFields';
import { OptionsForm } from '../forms/OptionsForm';
import { MissingField } from '../forms/PrepareFields';
import { TableFields } from '../forms/TableFields';
import { openMaterial } from '../state/sources';
import { type Asking, useStore } from '../state/store';
import { Dialog } from './Dialog';

const dismiss = (): void => useStore.setState({ asking: undefined });

/** Asks for the options without which some files cannot be opened. */
export function QuestionDialog({
  asking: { provenance, files, options, message, about },
}: {
  asking: Asking;
}): ReactElement {
  const title =
    about.topic === 'crop' ? 'Choose a part of the data' : 'How should this table be read?';
  return (
    <Dialog title={title} closeLabel="Do not open" onClose={dismiss}>
      <p className="warning">{withoutFlags(message)}</p>
      <OptionsForm
        initial={options}
        action="Open"
        onSubmit={(chosen) => openMaterial({ provenance, files, options: chosen })}
      >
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
    </Dialog>
  );
}
