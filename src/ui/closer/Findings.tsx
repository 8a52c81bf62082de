/** What the last method found besides its estimates. */
import type { ReactElement } from 'react';
import type { CellSize } from '../../data/grid';
import type { MethodFit } from '../../methods/method';
import { formatCount, formatFixed, formatNumber, formatShare } from '../format';
import { emCharts, traceCharts } from '../plots/method-charts';
import { Charts } from './Charts';

const FAMILY_NAMES: Record<string, string> = {
  'brown-resnick': 'Brown–Resnick',
  'extremal-t': 'extremal-t',
  't-copula': 't copula (not max-stable)',
};

function sentencesFor({ pairs, blocks, margins, abc }: MethodFit): string[] {
  const counted =
    pairs && `${formatCount(pairs.sites.length)} of ${formatCount(pairs.outOf)} pairs`;
  const families = Object.entries(abc?.families ?? {}).map(
    ([id, share]) => `${FAMILY_NAMES[id]} ${formatShare(share)}`,
  );
  return [
    abc &&
      `Probabilities: ${families.join(', ')}. The parameters are those of ${abc.likeliest}, and limiting χ is averaged over all models. ${formatCount(abc.simulations)} simulations reached a tolerance of ${formatFixed(abc.tolerance)}; more would sharpen these.`,
    pairs?.meaning === 'chosen' && `The arcs on the map are the ${counted} that were chosen.`,
    pairs?.meaning === 'badly explained' &&
      `The arcs on the map are the ${counted} outside their 95% predictive band. Chance alone gives up to ${formatCount(0.05 * pairs.outOf)}.`,
    blocks &&
      margins &&
      `The map outlines the ${blocks.length === 1 ? 'one block' : `${blocks.length} blocks`}, and shows return levels beside it. The GEV shape ξ is ${formatFixed(margins.shape.estimate)} (${formatFixed(margins.shape.lower)} to ${formatFixed(margins.shape.upper)}).`,
  ].filter((sentence) => typeof sentence === 'string');
}

export function Findings({
  fit,
  unit,
  cell,
}: {
  fit: MethodFit;
  unit: string;
  cell: CellSize;
}): ReactElement {
  const { sampler, em } = fit;
  return (
    <div className="findings" role="group" aria-label="Findings">
      {sentencesFor(fit).map((sentence) => (
        <p key={sentence}>{sentence}</p>
      ))}
      {sampler && (
        <Charts output={sampler} draw={(found) => traceCharts(found, unit)}>
          <p>
            Four chains, which should overlap. {formatShare(sampler.acceptance)} of proposals were
            accepted. The largest R-hat is{' '}
            {formatFixed(Math.max(...sampler.traces.map(({ rHat }) => rHat)))}, and the smallest
            effective sample{' '}
            {formatNumber(Math.min(...sampler.traces.map(({ effectiveSize }) => effectiveSize)))}.
          </p>
        </Charts>
      )}
      {em && (
        <Charts output={em} draw={(found) => emCharts(found, unit, cell)}>
          <p>The estimates should level off before the dashed line; those after it are pooled.</p>
          <p>Filled values are percentiles of each cell’s own distribution.</p>
        </Charts>
      )}
    </div>
  );
}
