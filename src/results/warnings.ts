/** What to tell the user about a window's result, in sentences. */
import { CLASS_TEXT, FLAG_TEXT, warningFlags, type WindowResult } from './flags';
import { gapSentence, hasGap } from './gap';
import { commonFlags, type Overview } from './overview';
import { periodLength, type Settings } from './settings';

export function warningsFor(
  { row, flags, suspect, blockLength }: WindowResult & { blockLength?: number },
  unit: string,
): string[] {
  // An upsampled grid is a fault of the data, whatever the gap.
  const warnings = warningFlags(flags, hasGap(row) && suspect !== 'blocky').map((flag): string => {
    if (flag === 'chi-gap') return gapSentence(row, unit);
    return flag === 'misfit' && suspect
      ? `${FLAG_TEXT.misfit} They look more like ${CLASS_TEXT[suspect]}.`
      : FLAG_TEXT[flag];
  });
  const { inflation = 1, effective_fields: effective = NaN } = row;
  if (inflation > 1) {
    const remedy = blockLength === undefined ? 'allow for that' : 'use blocks of fields';
    warnings.push(
      `Extremes persist in time, so the ${Math.round(effective * inflation)} fields count as about ${Math.round(effective)} independent ones, and the intervals ${remedy}.`,
    );
  }
  return warnings;
}

export const mapWarnings = (overview: Overview): string[] =>
  commonFlags(overview).map(
    (flag) =>
      `In ${Math.round((100 * (overview.flags[flag] ?? 0)) / (overview.statuses.ok ?? 1))}% of fits: ${FLAG_TEXT[flag]}`,
  );

/** With fewer values than this above the level at each site, its counts can hardly check the model. */
const FEW_COUNTED = 5;

export function beyondRecord(
  { level }: Pick<Settings, 'level'>,
  fields: number,
): string | undefined {
  if (level === undefined || fields * (1 - level) >= FEW_COUNTED - 1e-9) return undefined;
  return `With ${fields} fields, a site has under ${FEW_COUNTED} values at this level (--level). Fitted χ then rests on the model, and empirical χ is rough or missing.`;
}

/** Why the counts cannot check fitted χ, if so. `uncounted` says that some are missing. */
export function countWarnings(settings: Settings, fields: number, uncounted: boolean): string[] {
  const rare = beyondRecord(settings, periodLength(settings, fields));
  if (rare) return [rare];
  return uncounted && settings.distance !== undefined
    ? [
        'Empirical χ is missing where the window has no pairs of sites at that distance (--distance).',
      ]
    : [];
}
