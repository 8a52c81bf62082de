/** A request with nobody watching, for the studies and tests of methods on Brown–Resnick maxima. */
import { inlineJob } from '../jobs/executor';
import { settingsAt } from '../trials/stations';
import type { FitRequest } from './method';

export const requestOnMaxima = <Options>(
  options: Options,
  seed: number,
): Omit<FitRequest<Options>, 'load'> => ({
  ...inlineJob(),
  settings: settingsAt('brown-resnick', 0),
  options,
  seed,
  siteName: String,
});
