/** From φ's outputs to a window's estimate and posterior. estimator/posterior.ts says what the outputs mean. */
import {
  CENTRE,
  CHI_CENTRES,
  CHI_LAG_COUNT,
  CHI_SPREADS,
  COVARIATES,
  ESTIMATE,
  Known,
  Model,
  POSTERIOR_SIZE,
  ROOT,
  ROW,
} from '../../layout';
import { correct } from './correction';
import { countsOf, openCounting } from './counting';
import { clamped, expOf, knownOf, logOf } from './functions';
import {
  appendIdentity,
  clear,
  COLUMN,
  COLUMNS,
  combine,
  copyScaled,
  divide,
  dot,
  invert,
  orthogonalise,
  SQUARE,
} from './matrices';
import { dimension, model, openModel } from './model';
import { POSTERIOR, spreadOf } from './posterior';
import { Address, floatAt, intAt, own, ownFour, setFour, setOwn } from './primitives';

const FACTOR = memory.data(SQUARE, 16);
const INVERSE = memory.data(SQUARE, 16);

function readNetwork(outputs: Address): void {
  clear(POSTERIOR, 0, POSTERIOR_SIZE);
  clear(FACTOR, 0, ROW * dimension);
  let next = 2 * dimension;
  for (let i = 0; i < dimension; i++) {
    const precision = expOf(floatAt(outputs, dimension + i));
    setOwn(POSTERIOR, CENTRE + i, floatAt(outputs, i));
    setOwn(FACTOR, ROW * i + i, precision);
    for (let j = i + 1; j < dimension; j++) {
      setOwn(FACTOR, ROW * i + j, precision * floatAt(outputs, next));
      next++;
    }
  }
  invert(FACTOR, INVERSE);
  copyScaled(INVERSE, 0, ROW * dimension, 1, POSTERIOR, ROOT);
  for (let k = 0; k < CHI_LAG_COUNT; k++) {
    setOwn(POSTERIOR, CHI_CENTRES + k, floatAt(outputs, next + 2 * k));
    setOwn(POSTERIOR, CHI_SPREADS + k, expOf(-floatAt(outputs, next + 2 * k + 1)));
  }
}

const COVARIATE = memory.data(4 * COVARIATES, 16);

/** Those of estimator/calibration.ts, but for the two that depend on the spread. */
function describeData(known: Address): void {
  const cells = max(floatAt(known, Known.Cells), 1.0);
  const exceedances = floatAt(known, Known.Exceedances);
  const perSite = exceedances / cells + 1.0;
  const size = logOf(cells / 256.0);
  const amount = logOf(min(perSite, 500.0) / 21.0);
  setOwn(COVARIATE, 0, 1);
  setOwn(COVARIATE, 1, size);
  setOwn(COVARIATE, 2, amount);
  setOwn(COVARIATE, 4, logOf(10.0 - floatAt(known, Known.Tau) * 10.0));
  setOwn(COVARIATE, 5, 2.25 - (floatAt(known, Known.Neighbourhoods) * 3.0) / (exceedances + 1.0));
  setOwn(COVARIATE, 6, size * size * 0.5);
  setOwn(COVARIATE, 7, amount * amount * 0.5);
  setOwn(COVARIATE, 9, logOf(clamped(floatAt(known, Known.Inflation), 1, 100)));
  setOwn(COVARIATE, 10, logOf(clamped(perSite / 500.0, 1, 20)));
}

function calibrationFor(index: i32, spread: f32): f32 {
  const logSpread = logOf(spread / 0.2);
  setOwn(COVARIATE, 3, logSpread);
  setOwn(COVARIATE, 8, logSpread * logSpread * 0.5);
  let sum: f32 = 0;
  for (let j = 0; j < COVARIATES; j++)
    sum += floatAt(intAt(model, Model.Calibration), COVARIATES * index + j) * own(COVARIATE, j);
  return expOf(sum);
}

function calibrate(known: Address): void {
  describeData(known);
  for (let i = 0; i < dimension; i++)
    copyScaled(
      POSTERIOR,
      ROOT + ROW * i,
      ROW,
      calibrationFor(i, spreadOf(i)),
      POSTERIOR,
      ROOT + ROW * i,
    );
  for (let k = 0; k < CHI_LAG_COUNT; k++) {
    const spread = own(POSTERIOR, CHI_SPREADS + k);
    setOwn(POSTERIOR, CHI_SPREADS + k, spread * calibrationFor(dimension + k, spread));
  }
}

/**
 * The posterior if the data held only 1/`factor` of the information. The prior of z is close to
 * standard normal, so the covariance Σ becomes fΣ(I + (f − 1)Σ)⁻¹: f times as large where the
 * data dominate, and never wider than the prior.
 */
function temper(factor: f32): void {
  // With R the root and UᵀU = I + (f − 1)RᵀR, the new root is √f·RU⁻¹.
  for (let j = 0; j < dimension; j++) {
    clear(COLUMNS, COLUMN * j, ROW);
    for (let i = 0; i <= j; i++)
      setOwn(COLUMNS, COLUMN * j + i, sqrt(factor - 1.0) * own(POSTERIOR, ROOT + ROW * i + j));
  }
  appendIdentity(ROW);
  orthogonalise(dimension, 2 * ROW);
  divide(POSTERIOR, ROOT, ROW, FACTOR);
  copyScaled(FACTOR, 0, ROW * dimension, sqrt(factor), POSTERIOR, ROOT);
  copyScaled(POSTERIOR, CHI_SPREADS, ROW, sqrt(factor), POSTERIOR, CHI_SPREADS);
  combine(POSTERIOR, CENTRE, POSTERIOR, ROOT, ROW, ROW, FACTOR, 0);
  for (let i = 0; i < dimension; i++) {
    const pull = dot(POSTERIOR, ROOT + ROW * i, FACTOR, 0, ROW) * (1.0 - 1.0 / factor);
    setOwn(POSTERIOR, CENTRE + i, own(POSTERIOR, CENTRE + i) - pull);
  }
}

/** An item is a window, whose outputs are `stride` apart. `counting` is 0 if nothing was counted. */
export function settleWindows(
  first: i32,
  end: i32,
  windows: Address,
  modelAt: Address,
  outputs: Address,
  stride: i32,
  counting: Address,
  counts: Address,
  out: Address,
): void {
  openModel(modelAt);
  const corrects = intAt(model, Model.Corrects) > 0;
  if (counting > 0) openCounting(counting);
  for (let item = first; item < end; item++) {
    const known = knownOf(windows, item);
    readNetwork(outputs + 4 * stride * item);
    calibrate(known);
    if (corrects && counting > 0) correct(known, countsOf(counts, item));
    copyScaled(POSTERIOR, CENTRE, ROW, 1, POSTERIOR, ESTIMATE);
    let factor = floatAt(known, Known.Widening);
    if (!corrects) factor *= floatAt(known, Known.Inflation);
    if (factor > 1) temper(factor);
    for (let k = 0; k < POSTERIOR_SIZE; k += 4)
      setFour(out, POSTERIOR_SIZE * item + k, ownFour(POSTERIOR, k));
  }
}
