/** What to tell the user about a window's result, in sentences. */
import { CLASS_TEXT, FLAG_TEXT, type WindowResult } from './flags';
import { periodLength, type Settings } from './settings';

export function warningsFor({
  row,
  flags,
  suspect,
  blockLength,
}: WindowResult & { blockLength?: number }): string[] {
  const warnings: string[] = flags.map((flag) =>
    flag === 'misfit' && suspect
      ? `${FLAG_TEXT.misfit} They look more like ${CLASS_TEXT[suspect]}.`
      : FLAG_TEXT[flag],
  );
  const { inflation = 1, effective_fields: effective = NaN } = row;
  if (inflation > 1) {
    const remedy = blockLength === undefined ? 'are widened to match' : 'use blocks of fields';
    warnings.push(
      `Extremes persist in time, so the ${Math.round(effective * inflation)} fields count as about ${Math.round(effective)} independent ones, and the intervals ${remedy}.`,
    );
  }
  return warnings;
}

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
