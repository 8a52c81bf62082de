/** Stretches of time that no file covers, as when one of many downloads has failed. */
import { instantOf, monthsAsDates } from '../calendar';
import { someOf } from '../refusal';

const DAY = 864e5;

function monthOf(time: string): number {
  const [year, month = 1] = time.split(/\D/).map(Number);
  return 12 * year + month - 1;
}

/** `times` are dates in order. Gaps that come every year are a season that was left out on purpose. */
export function gapNotes(times: string[], wanted: (time: string) => boolean): string[] {
  const monthly = new Set(times.map(monthOf)).size === times.length;
  const clock = times.map(monthly ? monthOf : instantOf);
  const steps = clock.slice(1).map((now, t) => now - clock[t]);
  const usual = steps.toSorted((a, b) => a - b)[steps.length >> 1];
  const textOf = (value: number, like: string): string => {
    if (monthly) return (monthsAsDates([value])?.[0] ?? '').slice(0, usual % 12 === 0 ? 4 : 7);
    return new Date(value).toISOString().slice(0, like.length).replace('T', ' ');
  };
  const gaps = steps.flatMap((step, t) => {
    if (!(usual > 0 && step > 1.6 * usual)) return [];
    const [first, last] = [clock[t] + usual, Math.max(clock[t] + usual, clock[t + 1] - usual)].map(
      (value) => textOf(value, times[t]),
    );
    // Model calendars lack these days.
    const skipped = !monthly && step <= DAY + usual && /-(02-29|31)/.test(first);
    return skipped || !(wanted(first) || wanted(last))
      ? []
      : [{ first, last, season: first.length > 4 && `${first.slice(4)} ${last.slice(4)}` }];
  });
  const years = (monthOf(times[times.length - 1]) - monthOf(times[0])) / 12;
  const counts = new Map<string | false, number>();
  for (const { season } of gaps) counts.set(season, (counts.get(season) ?? 0) + 1);
  const stray = gaps.filter(
    ({ season }) => !season || (counts.get(season) ?? 0) < Math.max(2, years / 2),
  );
  if (stray.length === 0) return [];
  return [
    `No file covers ${someOf(stray.map(({ first, last }) => (first === last ? first : `${first} to ${last}`)))}.`,
  ];
}
