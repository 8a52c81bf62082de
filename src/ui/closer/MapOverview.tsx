import { type ReactElement, useMemo } from 'react';
import { FLAG_TEXT, FLAGS } from '../../results/flags';
import type { MapResult } from '../../results/map';
import { overviewOf } from '../../results/overview';
import { STATUS_TEXT, STATUSES } from '../../results/status';
import { formatCount, formatFixed, formatShare } from '../format';

/** Rarer flags are left to the warnings layer. The misfit check raises 5% by chance. */
const NOTABLE_SHARE = 0.15;

export function MapOverview({ map, fields }: { map: MapResult; fields: number }): ReactElement {
  const { pixels, statuses, flags, chiGap, effectiveFields } = useMemo(
    () => overviewOf(map),
    [map],
  );
  const estimated = statuses.ok ?? 0;
  const figures = [
    [formatCount(estimated), `of ${formatCount(pixels)} pixels estimated`],
    [formatFixed(chiGap), 'mean gap between fitted and empirical χ'],
    [
      formatCount(effectiveFields),
      `effective fields of ${formatCount(fields)}, in the median window`,
    ],
  ];
  return (
    <>
      <div className="figures">
        {figures.slice(0, estimated > 0 ? undefined : 1).map(([figure, meaning]) => (
          <p key={meaning}>
            <strong>{figure}</strong> {meaning}
          </p>
        ))}
        {estimated > 0 && (
          <p className="invitation">Select a pixel, or draw a region, to look closer.</p>
        )}
      </div>
      {STATUSES.filter((status) => status !== 'ok' && statuses[status]).map((status) => (
        <p key={status} className="hint">
          No estimate at {formatCount(statuses[status] ?? 0)} of the pixels: {STATUS_TEXT[status]}.
        </p>
      ))}
      {FLAGS.filter((flag) => (flags[flag] ?? 0) > NOTABLE_SHARE * estimated).map((flag) => (
        <p key={flag} className="warning">
          <strong>In {formatShare((flags[flag] ?? 0) / estimated)} of windows:</strong>{' '}
          {FLAG_TEXT[flag]}
        </p>
      ))}
    </>
  );
}
