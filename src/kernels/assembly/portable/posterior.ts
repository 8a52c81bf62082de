/** The posterior of the window in hand, and what χ is at the lags for which φ gives its own. */
import { Model, POSTERIOR_SIZE, ROOT, ROW } from '../../layout';
import { expOf, logitOf } from './functions';
import { dot } from './matrices';
import { fitAlongAxes, fitted, model } from './model';
import { Address, floatAt, fourAt, intAt, lane0, setOwnFour } from './primitives';

export const POSTERIOR = memory.data(4 * POSTERIOR_SIZE, 16);

export function loadPosterior(posteriors: Address, window: i32): void {
  for (let k = 0; k < POSTERIOR_SIZE; k += 4)
    setOwnFour(POSTERIOR, k, fourAt(posteriors, POSTERIOR_SIZE * window + k));
}

export function spreadOf(coordinate: i32): f32 {
  return sqrt(dot(POSTERIOR, ROOT + ROW * coordinate, POSTERIOR, ROOT + ROW * coordinate, ROW));
}

export function logLagOf(index: i32): f32 {
  return floatAt(intAt(model, Model.LogLags), index);
}

/** Of χ_τ at the parameters that were last decoded. */
export function logitAt(logLag: f32): f32 {
  fitAlongAxes(expOf(logLag), expOf(logLag));
  return logitOf(lane0(fitted));
}
