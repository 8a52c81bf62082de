/** The months as they are spelt in the names of files and bands, whole or cut to three letters. */

const LANGUAGES = ['en', 'de', 'es', 'fr', 'it', 'nl', 'pt'];

function spellings(): Map<string, number> {
  const months = new Map([['sept', 9]]);
  for (const language of LANGUAGES) {
    const format = new Intl.DateTimeFormat(language, { month: 'long', timeZone: 'UTC' });
    for (let month = 1; month <= 12; month++) {
      const name = format.format(Date.UTC(2001, month - 1)).toLowerCase();
      for (const whole of [name, name.normalize('NFD').replace(/\p{M}/gu, '')])
        months.set(whole, month).set(whole.slice(0, 3), month);
    }
  }
  // French has it for June and July, and Italian and Portuguese would make dates of English words.
  for (const unclear of ['jui', 'set', 'out', 'gen']) months.delete(unclear);
  return months;
}

const MONTHS = spellings();

/** A pattern for any of them as a word of its own. It needs the flags i and u. */
export const MONTH_NAME = `(?<!\\p{L})(?:${[...MONTHS.keys()].join('|')})(?!\\p{L})`;

export const monthNamed = (name: string): number | undefined => MONTHS.get(name.toLowerCase());
