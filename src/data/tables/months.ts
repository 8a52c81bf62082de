/** The names of the months, in the languages that the platform knows. */
import { keyOf } from './hints';

const ENGLISH = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const LANGUAGES = 'en de fr es pt it nl sv da nb fi pl cs hu ro tr id ru el zh ja'.split(' ');

let known: Map<string, number> | undefined;

function allNames(): Map<string, number> {
  const names = new Map<string, number>();
  for (const language of LANGUAGES) {
    for (const month of ['long', 'short'] as const) {
      const format = new Intl.DateTimeFormat(language, { month, timeZone: 'UTC' });
      ENGLISH.forEach((_, m) => {
        const name = keyOf(format.format(Date.UTC(2001, m, 15)));
        // A name that two months share tells nothing.
        for (const key of [name, name.slice(0, 3)])
          names.set(key, (names.get(key) ?? m + 1) === m + 1 ? m + 1 : 0);
      });
    }
  }
  return names;
}

/** From 1, or 0 if `text` is not a month's name or its abbreviation. */
export const monthNamed = (text: string): number =>
  /\p{L}/u.test(text) ? ((known ??= allNames()).get(keyOf(text)) ?? 0) : 0;

export const monthNumber = (text: string): number =>
  Number(text) || ENGLISH.indexOf(text.toLowerCase()) + 1 || monthNamed(text);
