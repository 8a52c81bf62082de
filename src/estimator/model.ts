/** An estimator's model, prior and calibration, put on a machine as the kernels' `Model`. */
import { COVARIATES, DRAWS, Limit, Model, ROW, Slot } from '../kernels/layout';
import { type Address, type Machine, putLasting, putRecord } from '../kernels/machine';
import { normalQuantile } from '../math/normal';
import { NORMAL_POINTS } from '../math/normal-points';
import { centralInterval, clamp } from '../math/summary';
import { type ModelId, PROCESSES } from '../processes';
import { isotropic } from '../processes/dependence';
import { type CoordinateName, coordinatesOf, type Prior } from '../processes/prior';
import { chiTable, laneLevels, limitTables, rootVariogramTables } from './chi-tables';
import type { Estimator } from './estimator';
import { CHI_LAGS } from './posterior';

const SLOTS: Record<CoordinateName, Slot> = {
  range: Slot.Range,
  logRange: Slot.Range,
  kappa: Slot.Kappa,
  delta: Slot.Delta,
  anisotropyCos: Slot.Cos,
  anisotropySin: Slot.Sin,
  nuggetSd: Slot.NuggetSd,
};

function drawTable(): Float32Array {
  const table = new Float32Array(DRAWS * (Slot.Size + 1));
  NORMAL_POINTS.forEach((point, i) => point.forEach((z, k) => (table[k * DRAWS + i] = z)));
  // Even steps of a normal distribution, in an order that owes nothing to that of the draws.
  const scores = new Float64Array(DRAWS).map((_, i) =>
    normalQuantile((((i * 77) % DRAWS) + 0.5) / DRAWS),
  );
  const [low, high] = centralInterval(scores.slice());
  table.set(
    scores.map((score) => (score - low) / (high - low)),
    DRAWS * Slot.Size,
  );
  return table;
}

let draws: Float32Array | undefined;
const LOG_LAGS = Float32Array.from(CHI_LAGS, Math.log);

function limitOf(model: ModelId): Limit {
  const { family, hasDelta, chiLimit } = PROCESSES[model];
  if (hasDelta) return family === 'matern' ? Limit.Mixture : Limit.ScaledVariogram;
  return chiLimit(1, isotropic(1, 1)) > 0 ? Limit.Variogram : Limit.Zero;
}

/** The z at which δ = ½, which is far away if the prior lies to one side. */
function halfwayZ({ delta: [low, high] = [0, 1] }: Prior): number {
  return clamp(normalQuantile(clamp((0.5 - low) / (high - low), 0, 1)), -1e6, 1e6);
}

/** χ is given at `tau`, and reported at `level`. Without `reports`, it serves only to settle estimates. */
export function putModel(
  machine: Machine,
  {
    id: { model },
    prior,
    serves,
    calibration,
  }: Pick<Estimator, 'id' | 'prior' | 'serves' | 'calibration'>,
  { tau, level = tau, reports = true }: { tau: number; level?: number; reports?: boolean },
): Address {
  const coordinates = coordinatesOf(prior);
  const [slots, bounds] = [new Int32Array(Slot.Size).fill(ROW - 1), new Float32Array(2 * ROW)];
  coordinates.forEach(({ name, low, high }, k) => {
    slots[SLOTS[name]] = k;
    [bounds[k], bounds[ROW + k]] = [low, high - low];
  });
  const coefficients = new Float32Array(COVARIATES * calibration.length);
  calibration.forEach((row, k) => coefficients.set(row, COVARIATES * k));
  const [matern, limit, levels] = [
    PROCESSES[model].family === 'matern',
    limitOf(model),
    laneLevels(tau, level),
  ];
  const put = (tables: Float32Array[]): Address[] =>
    [0, 1].map((k) => (k in tables ? putLasting(machine, tables[k]) : 0));
  const [roots, limits] = [
    put(matern ? rootVariogramTables() : []),
    put(reports && limit === Limit.Mixture ? limitTables() : []),
  ];
  return putRecord(
    machine,
    {
      [Model.Dimension]: coordinates.length,
      [Model.LogRange]: Number(prior.rangeScale === 'log'),
      [Model.Matern]: Number(matern),
      [Model.Limit]: limit,
      [Model.Corrects]: Number(serves.realRecords),
      [Model.OtherLevel]: Number(level !== tau),
      [Model.Slots]: machine.put(slots),
      [Model.Bounds]: machine.put(bounds),
      [Model.Levels]: machine.put(Float32Array.from(levels)),
      [Model.LogLags]: putLasting(machine, LOG_LAGS),
      [Model.Calibration]: machine.put(coefficients),
      [Model.Chi]: putLasting(machine, chiTable(model, levels)),
      [Model.RootVariogram]: roots[0],
      [Model.FineRootVariogram]: roots[1],
      [Model.Limits]: limits[0],
      [Model.FineLimits]: limits[1],
      [Model.Draws]: putLasting(machine, (draws ??= drawTable())),
    },
    { [Model.Cap]: prior.anisotropy ?? 0, [Model.Halfway]: halfwayZ(prior) },
  );
}
