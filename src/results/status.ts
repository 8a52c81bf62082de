/** Why a site has no estimate. Saved maps hold indices into `STATUSES`. */
import type { Layout } from '../data/dataset';
import type { SiteProblem } from '../data/exceedances';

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
  'sparse-window': 'too little of the window has usable data',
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

/** Gives sentences that were written for a grid in the layout's own terms. */
export const worded = (layout: Layout): ((text: string) => string) =>
  'grid' in layout ? String : forStations;
