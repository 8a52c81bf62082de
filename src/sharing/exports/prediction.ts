/** A prediction as layers for a file. */
import { unitOf } from '../../data/dataset';
import { describeOptions } from '../../data/options';
import type { Prediction } from '../../results/prediction';
import type { Layers } from './layers';
import { originOf } from './levels';
import type { Subject } from './record';

export function predictionLayers(subject: Subject, prediction: Prediction): Layers {
  const { layout, title, value, lower, upper, distances, draws, request, used } = prediction;
  const units = prediction.units || '1';
  return {
    layout,
    layers: [
      { name: 'value', meaning: title, units, values: value },
      { name: 'value_lower', meaning: 'lower end of its 95% interval', units, values: lower },
      { name: 'value_upper', meaning: 'upper end of its 95% interval', units, values: upper },
      {
        name: 'distance',
        meaning: 'distance to the nearest station',
        units: unitOf(layout),
        values: distances,
      },
      ...draws.map((values, k) => ({
        name: `draw_${k + 1}`,
        meaning: 'a draw of the field',
        units,
        values,
      })),
    ],
    attributes: {
      title: `${title} of ${subject.variable.label}`,
      prediction: describeOptions({
        method: request.method,
        ...request.target,
        ...request.options,
        seed: request.seed,
      }),
      fitted_to: used,
      ...originOf(subject),
    },
  };
}
