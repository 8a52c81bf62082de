/** The variables that a table names in its rows. */
import { someOf } from '../refusal';
import { type Numbering, numberingOf } from './row-times';
import type { Streamed } from './stream';

/** Without case or a final full stop, except that T and t may well be two variables. */
const spellingOf = (name: string): string =>
  name.length > 2 ? name.toLowerCase().replace(/\.$/, '') : name;

/** A name that is typed in several ways gets the commonest. One empty name, if the rows have none. */
export function kindsOf({ count, variable }: Streamed, notes: string[]): Numbering {
  const names = variable.map((cells) => cells.join(' ') || 'unnamed');
  if (names.length === 0) return numberingOf(['']);
  const counts = new Int32Array(names.length);
  for (let row = 0; row < count; row++) counts[variable.at(row)]++;
  const rarestFirst = [...names.keys()].sort((a, b) => counts[a] - counts[b]);
  const usual = new Map(rarestFirst.map((code) => [spellingOf(names[code]), names[code]]));
  const unified = names.map((name) => usual.get(spellingOf(name)));
  const others = names.filter((name, code) => name !== unified[code]);
  if (others.length > 0)
    notes.push(`Taken as other spellings of a variable’s name: ${someOf(others)}.`);
  return numberingOf(unified);
}
