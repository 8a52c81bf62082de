/** Turns a layer of the current results into values, a colour scale and words for each cell. */
import {
  type Column,
  type Flag,
  FLAGS,
  flagsIn,
  type MapResult,
  QUANTITIES,
  type Quantity,
  STATUS_TEXT,
  STATUSES,
  verdictOf,
} from '../../analysis/results';
import { MAPPABLE_MODELS, type MappableModel } from '../../estimator/diagnostics';
import { MODEL_NAMES } from '../../processes/process';
import { formatNumber, formatShare, withUnit } from '../format';
import type { Source } from '../state/store';
import { type CheckId, formatterOf, type LayerId, LAYERS, unitOf } from './layers';
import {
  type ClassScale,
  colourOf,
  parseColour,
  RAMPS,
  type Rgb,
  type Scale,
  spanOf,
} from './scales';

export interface Picture {
  /** With its unit. */
  title: string;
  scale: Scale;
  colourAt: (pixel: number) => Rgb;
  /** What to say about a cell, most important first. */
  linesAt: (pixel: number) => string[];
  /** What grey cells are, if there are any. */
  blank?: string;
}

export function fieldPicture(
  source: Source,
  field: Float32Array,
  thresholds?: Float64Array,
): Picture {
  const [low, high] = source.typicalValues;
  const { label, units } = source.variable;
  const scale = { colours: RAMPS.viridis, low, high: high > low ? high : low + 1 };
  // With too few fields no cell has a threshold, and then none is faded.
  const censoring = thresholds?.some(Number.isFinite);
  const isExtreme = (pixel: number): boolean => field[pixel] > (thresholds?.[pixel] ?? NaN);
  const faded = (channel: number): number => 0.16 * channel + 0.84 * 255;
  return {
    title: withUnit(label, units),
    scale,
    blank: field.some(Number.isNaN) ? 'missing' : undefined,
    colourAt(pixel): Rgb {
      const colour = colourOf(scale, field[pixel]);
      if (!censoring || isExtreme(pixel) || Number.isNaN(field[pixel])) return colour;
      return [faded(colour[0]), faded(colour[1]), faded(colour[2])];
    },
    linesAt(pixel): string[] {
      if (Number.isNaN(field[pixel])) return ['Missing'];
      const threshold = thresholds?.[pixel] ?? NaN;
      const side = isExtreme(pixel) ? 'Extreme: above' : 'Censored: not above';
      return [
        `${formatNumber(field[pixel])} ${units}`,
        Number.isNaN(threshold)
          ? 'This cell cannot be censored, so it is not used'
          : `${side} ${formatNumber(threshold)}`,
      ];
    },
  };
}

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

export const FLAG_LABELS: Record<Flag, string> = {
  'prior-edge': 'edge of the prior',
  'long-range': 'range beyond the window',
  'few-exceedances': 'few exceedances',
  'tied-threshold': 'tied values',
  misfit: 'model misfit',
};

/** After Okabe and Ito. */
const PALETTE = ['#0072b2', '#56b4e9', '#e69f00', '#cc79a7', '#d55e00'];

const classScale = (labels: string[], colours: string[]): ClassScale => ({
  classes: labels.map((label, i) => ({ label, colour: parseColour(colours[i]) })),
});

export const VERDICT_LABELS = {
  independent: 'asymptotically independent',
  undecided: 'cannot tell',
  dependent: 'asymptotically dependent',
};

interface Content {
  title: string;
  scale: Scale;
  valueAt: (pixel: number) => number;
  describe: (pixel: number) => string[];
}

function checkContent(
  id: CheckId,
  { columns, flags }: MapResult,
  shownModel?: MappableModel,
): Content {
  const at = (name: Column, pixel: number): number => columns[name]?.[pixel] ?? NaN;
  const { title } = LAYERS[id];
  switch (id) {
    case 'tail':
      return {
        title,
        scale: classScale(Object.values(VERDICT_LABELS), ['#2f79b5', '#f1e7cf', '#c13639']),
        valueAt: (pixel) =>
          Object.keys(VERDICT_LABELS).indexOf(verdictOf(at('p_dependent', pixel))),
        describe: (pixel) => [
          VERDICT_LABELS[verdictOf(at('p_dependent', pixel))],
          `P(δ > ½) = ${formatShare(at('p_dependent', pixel))}`,
        ],
      };
    case 'model': {
      const chances = (pixel: number): number[] =>
        MAPPABLE_MODELS.map((model) => at(`p_${model}`, pixel));
      const describe = (pixel: number): string[] =>
        MAPPABLE_MODELS.toSorted((a, b) => at(`p_${b}`, pixel) - at(`p_${a}`, pixel)).map(
          (model) => `${MODEL_NAMES[model]} ${formatShare(at(`p_${model}`, pixel))}`,
        );
      if (shownModel) {
        const scale = { colours: RAMPS.viridis, low: 0, high: 1 };
        return {
          title: `Probability of ${MODEL_NAMES[shownModel]}`,
          scale,
          describe,
          valueAt: (pixel) => at(`p_${shownModel}`, pixel),
        };
      }
      const scale = classScale(
        MAPPABLE_MODELS.map((model) => MODEL_NAMES[model]),
        PALETTE,
      );
      return {
        title: 'Likeliest model',
        scale,
        describe,
        valueAt: (pixel) => chances(pixel).indexOf(Math.max(...chances(pixel))),
      };
    }
    case 'misfit':
      return {
        title,
        scale: {
          colours: RAMPS.blueToRed.toReversed(),
          low: 0.0025,
          high: 1,
          log: true,
          ticks: [0.005, 0.05, 0.5],
        },
        valueAt: (pixel) => at('misfit_p', pixel),
        describe: (pixel) => [`p = ${formatterOf(id)(at('misfit_p', pixel))}`],
      };
    case 'flags':
      return {
        title,
        scale: classScale(
          ['none', ...FLAGS.map((flag) => FLAG_LABELS[flag])],
          ['#e9f2e4', ...PALETTE],
        ),
        valueAt: (pixel) => 32 - Math.clz32(flags[pixel]),
        describe: (pixel) => [flags[pixel] ? 'Treat with care' : 'No warnings'],
      };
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
