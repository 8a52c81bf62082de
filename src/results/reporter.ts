/** From parameters in cells to the quantities that are reported, with intervals from draws of the parameters. */
import type { CellSize } from '../data/grid';
import { centralInterval } from '../math/summary';
import { type ModelId, PROCESSES, quickChi } from '../processes';
import { type Dependence } from '../processes/dependence';
import type { Prior } from '../processes/prior';
import { halfwayChi, scaledDistanceAt } from '../processes/reach';
import { type Geometry, quantitiesUnder, QUANTITY, type Quantity } from './quantities';
import { type Row, setBounds } from './row';
import { type ChiSettings, lagsIn } from './settings';

export interface Reporter {
  /** Those that the model and prior have. */
  quantities: Quantity[];
  /** χ is reported at `level`. */
  tau: number;
  level: number;
  geometryAt: (cell: CellSize) => Geometry;
}

export function reporterFor(model: ModelId, prior: Prior, settings: ChiSettings): Reporter {
  const { tau, level = tau } = settings;
  const process = PROCESSES[model];
  const { chiLimit } = process.tabulated ?? process;
  const [atThreshold, chi] = [quickChi(model, tau), quickChi(model, level)];
  const reach = (dependence: Dependence): number =>
    scaledDistanceAt(atThreshold, dependence, halfwayChi(tau));
  const anisotropic = Boolean(prior.anisotropy);
  return {
    quantities: quantitiesUnder(prior),
    tau,
    level,
    geometryAt: (cell) => ({
      cell,
      anisotropic,
      lags: lagsIn(settings, cell),
      chi,
      chiLimit,
      reach,
    }),
  };
}

export function estimateRow(
  reporter: Reporter,
  dependence: Dependence,
  cell: CellSize,
  row: Row = {},
): Row {
  const geometry = reporter.geometryAt(cell);
  for (const id of reporter.quantities) row[id] = QUANTITY[id].value(dependence, geometry);
  return row;
}

/** Sets the bounds of `quantities` to their 2.5% and 97.5% points over `drawn`. */
export function addPercentiles(
  row: Row,
  quantities: readonly Quantity[],
  drawn: readonly Dependence[],
  geometry: Geometry,
): void {
  const values = new Float32Array(drawn.length);
  for (const id of quantities) {
    const { value } = QUANTITY[id];
    for (let i = 0; i < drawn.length; i++) values[i] = value(drawn[i], geometry);
    setBounds(row, id, ...centralInterval(values));
  }
}

/** Estimates, with intervals from draws of the parameters in cells. */
export function rowFromDraws(
  reporter: Reporter,
  estimate: Dependence,
  drawn: readonly Dependence[],
  cell: CellSize,
): Row {
  const row = estimateRow(reporter, estimate, cell);
  addPercentiles(row, reporter.quantities, drawn, reporter.geometryAt(cell));
  return row;
}
