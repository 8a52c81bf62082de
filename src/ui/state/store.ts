/** Everything the page shows. Components read it here and change it through sources.ts and actions.ts. */
import { create } from 'zustand';
import type { Fit } from '../../analysis/fit';
import { DEFAULT_SETTINGS, type Settings } from '../../analysis/settings';
import type { Progress } from '../../analysis/task';
import type { Question } from '../../data/dataset';
import type { Grid } from '../../data/grid';
import type { BackendChoice, BackendStatus } from '../../estimator/backend';
import type { MappableModel } from '../../estimator/diagnostics';
import type { Analysis, FilesOrigin, Opened, Origin } from '../../workers/protocol';
import type { LayerId } from '../map/layers';

export type Source = Opened & { origin: Origin; isExample: boolean };
export type GridSource = Extract<Source, { grid: Grid }>;

/** Files that cannot be opened until the user has answered. */
export interface Asking extends FilesOrigin {
  message: string;
  about: Question['about'];
}

/** Another fit to the selected window. */
export interface Opinion {
  title: string;
  fit: Fit;
}

export interface State {
  source?: Source;
  settings: Settings;
  /** Carries its own settings, which lag behind while an estimate runs or after it is cancelled. */
  analysis?: Analysis;
  backendChoice: BackendChoice;
  backend?: BackendStatus;
  progress?: Progress;
  error?: string;
  asking?: Asking;

  time: number;
  field?: Float32Array;
  thresholds?: Float64Array;

  layer: LayerId;
  /** Which end of its interval a layer shows, if not the estimate. */
  bound?: 'lower' | 'upper';
  /** Whose probability the model layer shows, if not the likeliest model. */
  shownModel?: MappableModel;
  showEllipses: boolean;
  showFlags: boolean;
  pixel?: number;
  opinions: Opinion[];
  bootstrapSeed: number;
}

export const useStore = create<State>(() => ({
  settings: DEFAULT_SETTINGS,
  backendChoice: 'auto',
  time: 0,
  layer: 'chi',
  showEllipses: false,
  showFlags: false,
  opinions: [],
  bootstrapSeed: 1,
}));
