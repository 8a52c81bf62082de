/** How the methods did at stations that were left out. */
import type { ReactElement } from 'react';
import { formatNumber, formatShare, withoutFlags } from '../../pictures/format';
import type { MethodScore, Scores } from '../../results/prediction';

const COLUMNS: [string, (score: MethodScore) => string][] = [
  ['Error of the quantile', ({ quantileError }): string => formatNumber(quantileError)],
  ['Its coverage', ({ quantileCoverage }): string => formatShare(quantileCoverage)],
  ['CRPS of a day', ({ crps }): string => formatNumber(crps)],
  ['Tail-weighted', ({ tailCrps }): string => formatNumber(tailCrps)],
  ['Coverage of a day', ({ coverage }): string => formatShare(coverage)],
];

export function ScoreTable({
  scores: { scores, statements, stations, days, quantile },
}: {
  scores: Scores;
}): ReactElement {
  return (
    <section className="stack" aria-label="Which to believe">
      {statements.map((statement) => (
        <p key={statement}>
          <strong>{statement}</strong>
        </p>
      ))}
      <table className="estimates">
        <thead>
          <tr>
            <th>Method</th>
            {COLUMNS.map(([title]) => (
              <th key={title}>{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {scores
            .filter(({ problem }) => !problem)
            .map((score) => (
              <tr key={score.method}>
                <th scope="row">{score.name}</th>
                {COLUMNS.map(([title, text]) => (
                  <td key={title} data-label={title}>
                    {text(score)}
                  </td>
                ))}
              </tr>
            ))}
        </tbody>
      </table>
      <p className="hint">
        At {stations} stations that were left out: their {quantile} quantile, and their values on{' '}
        {days} days given the others. Lower scores are better, and coverage should be near 95%.
      </p>
      {scores.map(
        ({ method, name, problem }) =>
          problem && (
            <p key={method} className="warning">
              {name}: {withoutFlags(problem)}
            </p>
          ),
      )}
    </section>
  );
}
