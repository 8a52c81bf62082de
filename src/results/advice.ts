/** Weighs all the warnings about a result together, into at most two things to do. */
import type { Limits } from '../estimator/limits';
import { FEW_EXCEEDANCES, type Flag, hasFewExceedances, type WindowResult } from './flags';
import { COMMON_SHARE, commonFlags, type Overview } from './overview';
import { AUTO, type Settings } from './settings';

/** Those about the data themselves come first, and count towards it. */
export const MOST_ADVICE = 2;

/** As the library's options name them. */
export type Change = Partial<
  Pick<Settings, 'tau' | 'window' | 'neighbours' | 'prior' | 'margins'>
> & { model?: typeof AUTO };

export interface Remedy {
  message: string;
  /** For a button. */
  action: string;
  change: Change;
}

export interface Troubles {
  flags: Flag[];
  effectiveFields: number;
  /** Whether the result is of a window, which the user can resize. */
  local: boolean;
}

export const troublesOf = ({ row, flags }: WindowResult, local: boolean): Troubles => ({
  flags,
  effectiveFields: row.effective_fields ?? NaN,
  local,
});

export function troublesOfMap(overview: Overview): Troubles {
  const { ok = 0, 'tied-values': tied = 0 } = overview.statuses;
  return {
    flags: [
      ...commonFlags(overview),
      ...(tied > COMMON_SHARE * (ok + tied) ? (['tied-threshold'] as const) : []),
    ],
    effectiveFields: overview.effectiveFields,
    local: true,
  };
}

const HIGHER_LEVELS = [0.8, 0.9, 0.95, 0.98];

/** Fitting rarer values helps only if this many times the fewest exceedances remain. */
const AMPLE = 4;

const toLevel = (message: string, tau: number): Remedy => ({
  message: `${message} (--tau ${tau}).`,
  action: `Use τ = ${tau}`,
  change: { tau },
});

/** One verdict, however many warnings pull at τ. It never calls for a level that another would warn against. */
function levelAdvice(
  { flags, effectiveFields }: Troubles,
  { tau, auto }: Settings,
  limits: Limits,
): Remedy | undefined {
  const higher = HIGHER_LEVELS.find((level) => level > tau + 0.02 && level <= limits.tau[1]);
  const canRaise = higher !== undefined && tau > 0 && !hasFewExceedances(effectiveFields, higher);
  if (flags.includes('tied-threshold'))
    return canRaise
      ? toLevel(
          'The threshold falls among equal values, such as dry days, and a higher one would clear more of them',
          higher,
        )
      : undefined;
  if (flags.includes('few-exceedances')) {
    const lower = Math.max(
      limits.tau[0],
      Math.floor(100 * (1 - FEW_EXCEEDANCES / effectiveFields)) / 100,
    );
    return lower < tau
      ? toLevel(
          'There are few independent extremes, and a lower level would use more of the record',
          lower,
        )
      : undefined;
  }
  return flags.includes('chi-gap') &&
    auto &&
    canRaise &&
    !hasFewExceedances(effectiveFields / AMPLE, higher)
    ? toLevel(
        'No model follows the counts at every level, and one fitted to rarer values would follow those better',
        higher,
      )
    : undefined;
}

function modelAdvice({ flags }: Troubles, { auto, prior, margins }: Settings): Remedy | undefined {
  if (prior !== 'wide' && flags.includes('prior-edge'))
    return {
      message:
        'The truth may lie outside this prior, and the wide one allows for more (--prior wide --margins ranks).',
      action: 'Use the wide prior',
      change: { prior: 'wide', margins: 'ranks' },
    };
  if (auto || prior !== 'wide' || margins !== 'ranks' || !flags.includes('chi-gap'))
    return undefined;
  return {
    message:
      'This model misses the counted joint extremes, and another may follow them better (--model auto).',
    action: 'Choose the model automatically',
    change: { model: AUTO },
  };
}

const toWindow = (message: string, window: number): Remedy => ({
  message: `${message} (--window ${window}).`,
  action: `Use windows of ${window}`,
  change: { window },
});

/** Halving a window below this leaves too little to fit. */
const SMALL_WINDOW = 8;

function windowAdvice(
  { flags, local }: Troubles,
  { window, neighbours, auto }: Settings,
  limits: Limits,
): Remedy | undefined {
  if (!local || neighbours !== undefined) return undefined;
  const [smaller, larger] = [Math.floor(window / 2), Math.min(2 * window, limits.window[1])];
  if (flags.includes('chi-gap'))
    return auto && smaller >= SMALL_WINDOW
      ? toWindow(
          'Dependence may change within the window, and a smaller one would follow that',
          smaller,
        )
      : undefined;
  return flags.includes('long-range') && larger > window
    ? toWindow(
        'Dependence reaches far beyond the window, and a larger one would see more of it',
        larger,
      )
    : undefined;
}

/** `taken` is how many pieces of advice the data themselves have. */
export function adviceFor(
  troubles: Troubles,
  settings: Settings,
  limits: Limits,
  taken: number,
): Remedy[] {
  return [
    modelAdvice(troubles, settings),
    levelAdvice(troubles, settings, limits),
    windowAdvice(troubles, settings, limits),
  ]
    .filter((remedy) => remedy !== undefined)
    .slice(0, Math.max(0, MOST_ADVICE - taken));
}
