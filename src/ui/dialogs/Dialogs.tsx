import { lazy, type ReactElement } from 'react';
import { changeOptions } from '../state/sources';
import { useFields, useStore } from '../state/store';
import { TableDialog } from './lazy-table';
import { LinkDialog } from './LinkDialog';
import { QuestionDialog } from './QuestionDialog';
import { WaitingDialog } from './WaitingDialog';

// One brings the map's code, and the other the plotting library.
const ExportDialog = lazy(async () => ({ default: (await import('./ExportDialog')).ExportDialog }));
const TrainDialog = lazy(async () => ({ default: (await import('./TrainDialog')).TrainDialog }));

const close = (): void => useStore.setState({ dialog: undefined });

/** The one that is most urgent. It steps aside for progress and errors, which it would cover. */
export function Dialogs(): ReactElement | undefined {
  const { asking, waiting, dialog, source, progress, error } = useFields(
    'asking',
    'waiting',
    'dialog',
    'source',
    'progress',
    'error',
  );
  if (asking) return <QuestionDialog key={asking.message} asking={asking} />;
  if (waiting && !waiting.quiet && !progress && !error) return <WaitingDialog waiting={waiting} />;
  if (!source) return undefined;
  switch (dialog) {
    case 'link':
      return <LinkDialog onClose={close} />;
    case 'export':
      return <ExportDialog source={source} onClose={close} />;
    case 'train':
      return <TrainDialog source={source} onClose={close} />;
    case 'table':
      return (
        <TableDialog
          files={source.files}
          initial={source.options}
          first={{ options: source.options, table: source.table, opened: source }}
          action="Read again"
          onSubmit={(options) => {
            close();
            changeOptions(options);
          }}
          onClose={close}
        />
      );
    case undefined:
      return undefined;
  }
}
