/** The vocabulary of results: what is reported for a window, and why something may be missing. */
import type { SiteProblem } from '../data/exceedances';
import type { Box } from '../data/fields';
import { CLASSES, type DataClass, type MappableModel } from '../estimator/classes';

export const PARAMETERS = ['lambda', 'kappa', 'delta', 'alpha', 'omega', 'nugget'] as const;
export type Parameter = (typeof PARAMETERS)[number];

/** Everything that has an interval. `range` is λ√α, the geometric mean of the two ranges. */
export const QUANTITIES = [...PARAMETERS, 'chi', 'chi_limit', 'range'] as const;
export type Quantity = (typeof QUANTITIES)[number];

export type Column =
  | Quantity
  | `${Quantity}_${'lower' | 'upper'}`
  | 'chi_empirical'
  | 'p_dependent'
  | 'effective_fields'
  | 'inflation'
  | `p_${MappableModel}`
  | 'misfit_p';

/** What does not apply to the model is absent. */
export type Row = Partial<Record<Column, number>>;

export const INTERVAL_METHODS = {
  posterior: '95% credible interval from the neural posterior',
  bootstrap: '95% bootstrap percentile interval',
  sandwich: '95% interval from the sandwich covariance',
  jackknife: '95% interval from a jackknife that chooses the pairs again',
  composite: '95% credible interval from the pairwise likelihood, approximate',
  merged: '95% interval from the merged scores of the blocks',
  abc: '95% credible interval from ABC, approximate',
  completed: '95% credible interval from the completed fields, widened for the gaps',
} as const;
export type IntervalMethod = keyof typeof INTERVAL_METHODS;

export type Status =
  | 'ok'
  | SiteProblem
  | 'sparse-window'
  | 'incomplete-window'
  | 'uneven-grid'
  | 'near-pole'
  | 'failed'
  | 'no-position'
  | 'same-position';

export const STATUS_TEXT: Record<Status, string> = {
  ok: 'estimated',
  'no-data': 'this cell has no data',
  'short-record': 'this cell has fewer than 15 values',
  'tied-values':
    'too many of this cell’s values are equal (dry days, say) to censor it at this level',
  'sparse-window': 'less than half of the window has usable data',
  'incomplete-window': 'the paper’s estimators need a whole 16 × 16 window without gaps',
  'uneven-grid': 'the grid spacing jumps inside the window',
  'near-pole': 'the window is too near a pole, where cells narrow too fast',
  failed: 'the network gave no finite answer',
  'no-position': 'its position is not known',
  'same-position': 'another station with as long a record is at the same place',
};

/** Sentences about cells and windows, reworded for stations. */
export const forStations = (text: string): string =>
  text.replace(/\b(cell|pixel)/g, 'station').replace(/\bwindow/g, 'network');

export const STATUSES = Object.keys(STATUS_TEXT) as Status[];

/** In place of a status, while a map is filling in. */
export const PENDING = 255;

export const FLAG_TEXT = {
  'prior-edge': 'An estimate is at the edge of the prior, so the truth may lie beyond it.',
  'long-range':
    'The range is over twice the window, so it is an extrapolation; try a larger window.',
  'few-exceedances': 'There are fewer than 5 independent exceedances per cell; try a lower τ.',
  'tied-threshold':
    'In many cells the threshold falls among equal values, such as dry days; try a higher τ.',
  misfit:
    'These data are unlike any the model would give (misfit check, 5% level), so intervals may be too narrow.',
} as const;
export type Flag = keyof typeof FLAG_TEXT;
export const FLAGS = Object.keys(FLAG_TEXT) as Flag[];

export const MISFIT_LEVEL = 0.05;

export const CLASS_TEXT: Record<DataClass, string> = {
  'huser-wadsworth': 'the Huser–Wadsworth model',
  gaussian: 'the Gaussian model',
  'brown-resnick': 'the Brown–Resnick model',
  'inverted-brown-resnick': 'the inverted Brown–Resnick model',
  'huser-wadsworth.nugget': 'the Huser–Wadsworth model with a nugget',
  'gaussian.nugget': 'the Gaussian model with a nugget',
  noise: 'data with strong measurement noise',
  'two-regimes': 'two different regimes in one window',
  blocky: 'a coarser grid, upsampled',
};

export interface WindowResult {
  row: Row;
  flags: Flag[];
  /** What the data look like instead, when the misfit flag is raised. */
  suspect?: DataClass;
}

export type Verdict = 'dependent' | 'independent' | 'undecided';

/** Asymptotic dependence or independence is called when its probability is at least 0.95. */
export const verdictOf = (pDependent: number): Verdict =>
  pDependent >= 0.95 ? 'dependent' : pDependent <= 0.05 ? 'independent' : 'undecided';

/** One value per pixel, in the order of a field. */
export interface MapResult {
  intervals: IntervalMethod;
  /** Fields per block of the bootstrap. */
  blockLength?: number;
  /** NaN where there is no estimate. */
  columns: Partial<Record<Column, Float32Array>>;
  /** Indices into `STATUSES`. */
  status: Uint8Array;
  /** Bit i stands for FLAGS[i]. */
  flags: Uint8Array;
  /** Where the misfit flag is raised, indices into `CLASSES`. */
  suspects: Uint8Array;
}

export const flagsIn = (bits: number): Flag[] => FLAGS.filter((_, i) => bits & (1 << i));

export function rowAt(columns: MapResult['columns'], pixel: number): Row {
  const entries = Object.entries(columns).map(([name, values]) => [name, values[pixel]] as const);
  return Object.fromEntries(entries.filter(([, value]) => !Number.isNaN(value)));
}

export function resultAt(map: MapResult, pixel: number): WindowResult {
  const flags = flagsIn(map.flags[pixel]);
  const suspect = flags.includes('misfit') ? CLASSES[map.suspects[pixel]] : undefined;
  return { row: rowAt(map.columns, pixel), flags, suspect };
}

export const emptyMap = (size: number): MapResult => ({
  intervals: 'posterior',
  columns: {},
  status: new Uint8Array(size),
  flags: new Uint8Array(size),
  suspects: new Uint8Array(size),
});

const columnIn = (columns: MapResult['columns'], name: Column, size: number): Float32Array =>
  (columns[name] ??= new Float32Array(size).fill(NaN));

/** For rows that all have the same names. */
export function rowWriter(
  columns: MapResult['columns'],
  size: number,
): (pixel: number, row: Row) => void {
  let targets: [Column, Float32Array][] | undefined;
  return (pixel, row) => {
    targets ??= (Object.keys(row) as Column[]).map((name) => [name, columnIn(columns, name, size)]);
    for (const target of targets) target[1][pixel] = row[target[0]] ?? NaN;
  };
}

/** Copies the result for `tile` into a map that is `width` pixels wide. */
export function pasteTile(map: MapResult, width: number, tile: Box, result: MapResult): void {
  const paste = (from: Float32Array | Uint8Array, to: Float32Array | Uint8Array): void => {
    for (let y = 0; y < tile.height; y++) {
      for (let x = 0; x < tile.width; x++)
        to[(tile.y + y) * width + tile.x + x] = from[y * tile.width + x];
    }
  };
  for (const key of ['status', 'flags', 'suspects'] as const) paste(result[key], map[key]);
  for (const [name, values] of Object.entries(result.columns))
    paste(values, columnIn(map.columns, name as Column, map.status.length));
}
