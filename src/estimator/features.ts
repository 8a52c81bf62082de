/** The inputs of φ for some windows. kernels/assembly/features.ts defines them. */
import { inKernel } from '../kernels/kernel';
import { borrow } from '../math/buffer-pool';
import {
  CHANNELS,
  DIRECTIONS,
  LEARNED_OUTPUTS,
  LEARNED_START,
  PAIR_LAGS,
  SITE,
  TRIPLE_LAGS,
} from './channels';
import { paddedInputs } from './network';
import { eachWindow, type Windows } from './window-sums';

export const FEATURES =
  6 + DIRECTIONS.length * (PAIR_LAGS.length * 10 + TRIPLE_LAGS.length * 6) + 1 + LEARNED_OUTPUTS;
export const FEATURE_ROW = paddedInputs(FEATURES);

export interface Summary {
  sums: Float64Array;
  tau: number;
}

/** How much data lies behind a summary. */
export interface Amount {
  tau: number;
  /** Those that are usable. */
  cells: number;
  exceedances: number;
  neighbourhoods: number;
}

const amountIn = (sums: Float64Array, tau: number): Amount => ({
  tau,
  cells: sums[SITE.usable],
  exceedances: sums[SITE.exceedances],
  neighbourhoods: sums[LEARNED_START],
});

export interface Described {
  /** `FEATURE_ROW` values for each window. */
  features: Float32Array;
  amounts: Amount[];
}

/** Under an isotropic prior the directions are pooled first. */
export type Describer = (isotropic: boolean) => Described;

export const describeSummaries =
  (summaries: readonly Summary[]): Describer =>
  (isotropic) =>
    inKernel((kernel) => {
      const [at, out] = [kernel.reserve(8 * CHANNELS), kernel.reserve(4 * FEATURE_ROW)];
      const [place, row] = [kernel.doubles(at, CHANNELS), kernel.floats(out, FEATURE_ROW)];
      const features = new Float32Array(summaries.length * FEATURE_ROW);
      const amounts = summaries.map(({ sums, tau }, i) => {
        place.set(sums);
        kernel.run.writeFeatures(at, tau, Number(isotropic), out);
        features.set(row, i * FEATURE_ROW);
        return amountIn(sums, tau);
      });
      return { features, amounts };
    });

export const describeWindows =
  (windows: Windows, tau: number): Describer =>
  (isotropic) =>
    inKernel((kernel) => {
      const length = windows.boxes.length * FEATURE_ROW;
      const out = kernel.reserve(4 * length);
      const amounts: Amount[] = [];
      eachWindow(kernel, windows, (at) => {
        const sums = kernel.doubles(at, CHANNELS);
        return (i): void => {
          kernel.run.writeFeatures(at, tau, Number(isotropic), out + 4 * FEATURE_ROW * i);
          amounts.push(amountIn(sums, tau));
        };
      });
      const features = borrow(length);
      features.set(kernel.floats(out, length));
      return { features, amounts };
    });

/** Without their padding, as training wants them. */
export function featureTable(summaries: readonly Summary[], isotropic: boolean): Float32Array {
  const { features } = describeSummaries(summaries)(isotropic);
  for (let i = 1; i < summaries.length; i++)
    features.copyWithin(i * FEATURES, i * FEATURE_ROW, i * FEATURE_ROW + FEATURES);
  return features.subarray(0, summaries.length * FEATURES);
}
