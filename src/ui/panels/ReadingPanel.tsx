import type { ReactElement } from 'react';
import type { ColumnRoles } from '../../data/tables/options';
import { CropFields } from '../forms/CropFields';
import { OptionsForm } from '../forms/OptionsForm';
import { PrepareFields } from '../forms/PrepareFields';
import { TableFields } from '../forms/TableFields';
import { changeOptions } from '../state/sources';
import type { Source } from '../state/store';

function rolesText({ time, site, x, y }: ColumnRoles): string {
  const sites = site ? `sites from “${site}”` : x ? '' : 'a column for each site';
  return [
    time.length > 0 && `times from “${time.join('”, “')}”`,
    sites,
    x && `positions from “${x}” and “${y}”`,
  ]
    .filter(Boolean)
    .join(', ');
}

export function ReadingPanel({
  source: { table, variables, options },
}: {
  source: Source;
}): ReactElement {
  return (
    <section className="panel" aria-label="Reading">
      {table && (
        <details>
          <summary>Columns: {rolesText(table.roles)}</summary>
          <OptionsForm initial={options} action="Read again" onSubmit={changeOptions}>
            {(draft) => <TableFields {...draft} table={table} />}
          </OptionsForm>
        </details>
      )}
      <details>
        <summary>Crop and prepare</summary>
        <OptionsForm initial={options} action="Apply" onSubmit={changeOptions}>
          {(draft) => (
            <>
              <CropFields {...draft} />
              <PrepareFields {...draft} variables={variables} />
            </>
          )}
        </OptionsForm>
      </details>
    </section>
  );
}
