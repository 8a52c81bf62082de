/** Days under a location–scale mixture: new ones, and those of which some values are known. */
import { quickQuantile } from '../../math/quick-normal';
import type { Random } from '../../math/random';
import { countBelow } from '../../math/summary';
import { type Censored, firstLatent, impute, kindsOf } from '../../prediction/censored';
import { type Gauges, type Readings, sortedRecords } from '../../prediction/gauges';
import { type Factor, formsOf } from '../../prediction/layer';
import { type DayState, dayStateGiven, type Law } from './mixtures';

/** As normal scores of their ranks in the record. A dry day is censored at the last such. */
export function scoresIn(record: Gauges, { values, count }: Readings): Censored {
  const sorted = sortedRecords(record);
  return {
    kinds: kindsOf(values, (value) => value > record.wet),
    limits: values.map((value, at) => {
      if (Number.isNaN(value)) return 0;
      const own = sorted[Math.floor(at / count)];
      const rank = countBelow(own, value, true) + (value < record.wet ? 0.5 : 0);
      return quickQuantile(rank / (own.length + 1));
    }),
  };
}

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
