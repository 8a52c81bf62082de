/** Days under a location–scale mixture: new ones, and those of which some values are known. */
import { quickQuantile } from '../../math/quick-normal';
import type { Random } from '../../math/random';
import { type Censored, firstLatent, impute, kindsOf } from '../../prediction/censored';
import type { Gauges, Readings } from '../../prediction/gauges';
import { type Factor, formsOf } from '../../prediction/layer';
import { levelsIn } from '../../prediction/site-margins';
import { type DayState, dayStateGiven, type Law } from './mixtures';

/** As normal scores of their ranks in the record. Dry days are censored. */
export const scoresIn = (record: Gauges, readings: Readings): Censored => ({
  kinds: kindsOf(readings.values, (value) => value > record.wet),
  limits: levelsIn(record, readings).map((level) => quickQuantile(level || 0.5)),
});

const SWEEPS = 8;

/** A draw of each day's state and layer, and of the whole `fields`. The limits are on the mixture's own scale. */
export function completed(
  law: Law,
  layer: Factor,
  { kinds, limits }: Censored,
  random: Random,
): { states: DayState[]; latent: Float64Array; fields: Float64Array } {
  const count = kinds.length / layer.size;
  let fields = firstLatent(layer, { kinds, limits }, random);
  for (let sweep = 1; ; sweep++) {
    const forms = formsOf(layer, fields);
    const states = Array.from(forms.levels, (_, t) =>
      dayStateGiven(law, forms, t, layer.size, random),
    );
    const standardised = (values: Float64Array): Float64Array =>
      values.map((x, at) => (x - states[at % count][0]) / states[at % count][1]);
    const latent = standardised(fields);
    impute(layer, { kinds, limits: standardised(limits) }, latent, random);
    fields = latent.map((z, at) => states[at % count][0] + states[at % count][1] * z);
    if (sweep === SWEEPS) return { states, latent, fields };
  }
}
