/** What every check of a model starts from: one window of the data, and the fit to it. */
import type { Dataset } from '../data/dataset';
import { type Box, cropFields, type Fields, sitesIn } from '../data/fields';
import type { CellSize } from '../data/grid';
import { chiToLogit, decoderFor, drawFrom } from '../estimator/posterior';
import { type Checkpoint, pauseIn } from '../jobs/checkpoint';
import { Random } from '../math/random';
import { clamp, countBelow, mean, standardDeviation } from '../math/summary';
import { fitRegion } from '../neural/fit';
import { type GridNetworks, noPosteriorFor, type StationNetworks } from '../neural/loading';
import { quickChi } from '../processes';
import { type Dependence, overAxes } from '../processes/dependence';
import { type Region, regionOf } from '../regions/grid';
import { boxOf, pixelOf, type Selection } from '../regions/selection';
import type { Fit } from '../results/fit';
import { lagsIn, type Settings, withoutLevel } from '../results/settings';

export interface CheckRequest {
  settings: Settings;
  selection?: Selection;
  seed: number;
}

export interface ModelCheck {
  settings: Settings;
  networks: GridNetworks;
  region: Region;
  /** The selected cell, as an index into the region. */
  site: number;
  times: string[];
  seed: number;
  checkpoint: Checkpoint;
}

export function checkAt(
  dataset: Dataset,
  { settings, selection, seed }: CheckRequest,
  networks: GridNetworks,
  checkpoint: Checkpoint,
): ModelCheck {
  const box = boxOf(dataset.grid, selection, settings.window);
  const site = sitesIn(box, dataset.fields).indexOf(pixelOf(dataset.grid, selection));
  const region = regionOf(dataset, selection && box);
  return { settings, networks, region, site, times: dataset.times, seed, checkpoint };
}

export const fitOf = ({ region, settings, networks, checkpoint }: ModelCheck): Promise<Fit> =>
  fitRegion(region, settings, networks, pauseIn(checkpoint, 'Fitting'));

/** With χ at τ, as `plausibleDraws` needs it. */
export const thresholdFitOf = (check: ModelCheck): Promise<Fit> =>
  fitOf({ ...check, settings: withoutLevel(check.settings) });

/** The region cut down to at most `side` cells each way around the site, and the site in it. */
export function nearSite(
  { region: { fields }, site }: ModelCheck,
  side: number,
): { fields: Fields; site: number } {
  const [column, row] = [site % fields.width, Math.floor(site / fields.width)];
  const [width, height] = [Math.min(side, fields.width), Math.min(side, fields.height)];
  const box: Box = {
    x: clamp(column - (side >> 1), 0, fields.width - width),
    y: clamp(row - (side >> 1), 0, fields.height - height),
    width,
    height,
  };
  return { fields: cropFields(fields, box), site: (row - box.y) * width + column - box.x };
}

const CANDIDATES = 4000;
const PLAUSIBLE_DRAWS = 199;

/**
 * Draws of the parameters, in cells. The normal posterior strays from the curved ridge along which
 * they trade off, and so overstates the spread of χ. Its draws are therefore resampled with weights
 * that give χ_τ at the lag the network's own, calibrated posterior.
 */
export function plausibleDraws(
  {
    settings,
    networks,
    seed,
  }: { settings: Settings; networks: StationNetworks | GridNetworks; seed: number },
  { posterior, row }: Fit,
  cell: CellSize,
): Dependence[] {
  if (!posterior) throw noPosteriorFor('This view');

  const { prior } = networks.estimator;
  const decode = decoderFor(prior);
  const [atThreshold, lags] = [quickChi(settings.model, settings.tau), lagsIn(settings, cell)];
  const chiAt = (dependence: Dependence): number => overAxes(atThreshold, dependence, lags);
  const random = new Random(seed, 'plausible draws');
  const candidates = Array.from({ length: CANDIDATES }, () =>
    decode(
      drawFrom(
        posterior,
        posterior.centre.map(() => random.normal()),
      ),
    ),
  );

  const logits = candidates.map((candidate) => chiToLogit(chiAt(candidate)));
  const [low, high] = [chiToLogit(row.chi_lower ?? NaN), chiToLogit(row.chi_upper ?? NaN)];
  const [had, hadSpread] = [mean(logits), standardDeviation(logits) + 1e-9];
  // Weights can only narrow.
  const spread = Math.min(hadSpread, (high - low) / 3.92 + 1e-9);
  const logWeights = logits.map(
    (logit) =>
      (Math.min(9, ((logit - had) / hadSpread) ** 2) - ((logit - (low + high) / 2) / spread) ** 2) /
      2,
  );
  const most = Math.max(...logWeights);
  let total = 0;
  const cumulative = Float64Array.from(
    logWeights,
    (logWeight) => (total += Math.exp(logWeight - most)),
  );
  return Array.from(
    { length: PLAUSIBLE_DRAWS },
    (_, i) => candidates[countBelow(cumulative, (total * (i + 0.5)) / PLAUSIBLE_DRAWS)],
  );
}
