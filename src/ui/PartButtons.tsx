import type { ReactElement } from 'react';
import type { Opinion } from '../results/fit';
import type { Part } from '../results/parts';
import { exportableParts, tableCsv, tableOf } from '../sharing/exports/tables';
import { fileName, saveBlob } from './state/save';
import type { Source } from './state/store';

/** Saves a second opinion's estimates, or any of its parts, as CSV. */
export function PartButtons({
  source,
  opinion: { request, result },
}: {
  source: Source;
  opinion: Opinion;
}): ReactElement {
  function save(part: Part): void {
    const csv = new Blob([tableCsv(tableOf(part, source))], { type: 'text/csv' });
    saveBlob(csv, fileName('csv', request.method, part.id));
  }
  return (
    <>
      {exportableParts(result).map((part) => (
        <button key={part.id} onClick={() => save(part)}>
          {part.title} as CSV
        </button>
      ))}
    </>
  );
}
