/** The months as they are spelt in the names of files and bands, whole or cut to three letters. */
import { once } from '../math/once';

const LANGUAGES = ['en', 'de', 'es', 'fr', 'it', 'nl', 'pt'];

function spellings(): Map<string, number> {
  const known = new Map([['sept', 9]]);
  for (const language of LANGUAGES) {
    const format = new Intl.DateTimeFormat(language, { month: 'long', timeZone: 'UTC' });
    for (let month = 1; month <= 12; month++) {
      const name = format.format(Date.UTC(2001, month - 1)).toLowerCase();
      for (const whole of [name, name.normalize('NFD').replace(/\p{M}/gu, '')])
        known.set(whole, month).set(whole.slice(0, 3), month);
    }
  }
  // French has it for June and July, and Italian and Portuguese would make dates of English words.
  for (const unclear of ['jui', 'set', 'out', 'gen']) known.delete(unclear);
  return known;
}

/** The names in other languages take a twentieth of a second to load. */
const months = once(spellings);

/** A pattern for any of them as a word of its own. It needs the flags i and u. */
export const monthPattern = (): string =>
  `(?<!\\p{L})(?:${[...months().keys()].join('|')})(?!\\p{L})`;

export const monthNamed = (name: string): number | undefined => months().get(name.toLowerCase());
