/** The inputs of φ for some windows. kernels/assembly/features.ts defines them. */
import { NO_TRAITS, type Traits } from '../counts/traits';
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

/** Every head's last inputs. */
export const TRAIT_FEATURES = 2;
export const traitFeatures = ({ inflation, tieChance }: Traits): number[] => [
  Math.log(inflation),
  Math.sqrt(tieChance),
];

const SUM_FEATURES =
  6 + DIRECTIONS.length * (PAIR_LAGS.length * 10 + TRIPLE_LAGS.length * 6) + 1 + LEARNED_OUTPUTS;
export const FEATURES = SUM_FEATURES + TRAIT_FEATURES;
export const FEATURE_ROW = paddedInputs(FEATURES);

export interface Summary {
  sums: Float64Array;
  tau: number;
  traits?: Traits;
}

/** How much data lies behind a summary. */
export interface Amount {
  tau: number;
  /** Those that are usable. */
  cells: number;
  exceedances: number;
  neighbourhoods: number;
  inflation: number;
}

/** Ends a row whose other features the kernel has written. */
function finishRow(row: Float32Array, { sums, tau, traits = NO_TRAITS }: Summary): Amount {
  row.fill(0, FEATURES).set(traitFeatures(traits), SUM_FEATURES);
  return {
    tau,
    cells: sums[SITE.usable],
    exceedances: sums[SITE.exceedances],
    neighbourhoods: sums[LEARNED_START],
    inflation: traits.inflation,
  };
}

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
      const amounts = summaries.map((summary, i) => {
        place.set(summary.sums);
        kernel.run.writeFeatures(at, summary.tau, Number(isotropic), out);
        const amount = finishRow(row, summary);
        features.set(row, i * FEATURE_ROW);
        return amount;
      });
      return { features, amounts };
    });

export const describeWindows =
  (windows: Windows, tau: number, traits: readonly Traits[]): Describer =>
  (isotropic) =>
    inKernel((kernel) => {
      const length = windows.boxes.length * FEATURE_ROW;
      const out = kernel.reserve(4 * length);
      const amounts: Amount[] = [];
      eachWindow(kernel, windows, (at) => {
        const sums = kernel.doubles(at, CHANNELS);
        return (i): void => {
          const row = out + 4 * FEATURE_ROW * i;
          kernel.run.writeFeatures(at, tau, Number(isotropic), row);
          amounts.push(
            finishRow(kernel.floats(row, FEATURE_ROW), { sums, tau, traits: traits[i] }),
          );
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
