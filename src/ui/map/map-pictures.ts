/** The layers of a map as pictures. */
import {
  type Column,
  flagsIn,
  type MapResult,
  QUANTITIES,
  type Quantity,
  STATUS_TEXT,
  STATUSES,
} from '../../analysis/results';
import type { MappableModel } from '../../estimator/diagnostics';
import { withUnit } from '../format';
import { checkContent, FLAG_LABELS } from './check-layers';
import { type CheckId, formatterOf, type LayerId, LAYERS, unitOf } from './layers';
import type { Content, Picture } from './picture';
import { colourOf, RAMPS, type Scale, spanOf } from './scales';

export const isQuantity = (id: LayerId): id is Quantity => QUANTITIES.some((name) => name === id);

const COLUMN_OF_CHECK: Record<CheckId, Column> = {
  tail: 'p_dependent',
  model: 'misfit_p',
  misfit: 'misfit_p',
  flags: 'lambda',
};

export function hasLayer(map: MapResult | undefined, id: LayerId): boolean {
  if (id === 'data') return true;
  return Boolean(map?.columns[isQuantity(id) || id === 'chi_empirical' ? id : COLUMN_OF_CHECK[id]]);
}

function scaleFor(id: Quantity | 'chi_empirical', arrays: (Float32Array | undefined)[]): Scale {
  const bounded = (least: number, most: number): Scale => {
    const [low, high] = spanOf(arrays, least);
    const shift = Math.max(0, -low) - Math.max(0, high - most);
    return {
      colours: RAMPS.viridis,
      low: Math.max(0, low + shift),
      high: Math.min(most, high + shift),
    };
  };
  switch (id) {
    case 'lambda':
    case 'range': {
      const [low, high] = spanOf(arrays, Math.log(5), Math.log).map(Math.exp);
      return { colours: RAMPS.viridis, low, high, log: true };
    }
    case 'alpha':
      return {
        colours: RAMPS.purpleToOrange,
        low: 1 / 4,
        high: 4,
        log: true,
        ticks: [0.25, 0.5, 1, 2, 4],
      };
    case 'delta':
      return { colours: RAMPS.blueToRed, low: 0, high: 1, ticks: [0, 0.25, 0.5, 0.75, 1] };
    case 'omega':
      return { colours: RAMPS.cividis, low: -Math.PI / 2, high: 0 };
    case 'kappa':
      return bounded(1, 4);
    case 'nugget':
      return bounded(0.05, 1);
    case 'chi_limit':
      return bounded(1, 1);
    case 'chi':
    case 'chi_empirical':
      return bounded(0.25, 1);
  }
}

export interface LayerChoice {
  id: Exclude<LayerId, 'data'>;
  bound?: 'lower' | 'upper';
  shownModel?: MappableModel;
}

/** The estimate's picture, and the truth's on the same scale where there is one. */
export function mapPictures(
  map: MapResult,
  truth: MapResult['columns'] | undefined,
  choice: LayerChoice,
  distanceUnit: string,
): Picture[] {
  const { id, bound } = choice;
  const picture = ({ title, scale, valueAt, describe }: Content): Picture => ({
    title,
    scale,
    blank: map.status.some(Boolean) ? 'no estimate' : undefined,
    colourAt: (pixel) => colourOf(scale, map.status[pixel] ? NaN : valueAt(pixel)),
    linesAt: (pixel) =>
      map.status[pixel]
        ? ['No estimate', `because ${STATUS_TEXT[STATUSES[map.status[pixel]]]}`]
        : [
            ...describe(pixel),
            ...flagsIn(map.flags[pixel]).map((flag) => `Warning: ${FLAG_LABELS[flag]}`),
          ],
  });
  if (!isQuantity(id) && id !== 'chi_empirical')
    return [picture(checkContent(id, map, choice.shownModel))];

  const { columns } = map;
  const [lower, upper] = isQuantity(id) ? [columns[`${id}_lower`], columns[`${id}_upper`]] : [];
  const shown = (bound && { lower, upper }[bound]) ?? columns[id];
  const known = truth?.[id === 'chi_empirical' ? 'chi' : id];
  // Fitted and empirical χ share a scale, so that they can be compared by eye.
  const fellows =
    id === 'chi' || id === 'chi_empirical' ? [columns.chi, columns.chi_empirical] : [columns[id]];
  const scale = scaleFor(id, [shown, known, ...fellows]);
  const unit = unitOf(id, distanceUnit);
  const title = withUnit(LAYERS[id].title + (shown === columns[id] ? '' : `, ${bound} end`), unit);
  const text = (values: Float32Array | undefined, pixel: number): string =>
    formatterOf(id)(values?.[pixel] ?? NaN);
  const headline = (values: Float32Array | undefined, pixel: number): string =>
    `${LAYERS[id].title} = ${text(values, pixel)} ${unit}`.trim();
  const method = map.intervals === 'posterior' ? 'credible' : 'bootstrap';
  const estimate = picture({
    title,
    scale,
    valueAt: (pixel) => shown?.[pixel] ?? NaN,
    describe(pixel) {
      if (Number.isNaN(shown?.[pixel]))
        return ['No value', 'because the window has no two cells that far apart'];
      const interval = lower
        ? [`95% ${method} interval ${text(lower, pixel)} to ${text(upper, pixel)}`]
        : [];
      return [headline(columns[id], pixel), ...interval];
    },
  });
  if (!known) return [estimate];
  return [
    estimate,
    {
      title,
      scale,
      colourAt: (pixel) => colourOf(scale, known[pixel]),
      linesAt: (pixel) => [headline(known, pixel), 'The simulation’s true value'],
    },
  ];
}
