/** Which variables are read from some files, and how they are combined into one. */
import type { Container } from './cf/container';
import { type Candidate, describe, namesFor } from './cf/variables';
import type { VariableInfo } from './dataset';
import { sameUnits } from './join/units';
import { namesAsked, type ReadOptions } from './options';
import { Refusal, someOf } from './refusal';

export interface Holding {
  name: string;
  container: Container;
  candidates: Candidate[];
}

export interface Wanted {
  /** Every variable of the files, best first. */
  variables: VariableInfo[];
  /** Those that are read. */
  names: string[];
  result: VariableInfo;
  /** What each value of the variable numbered `part` adds to the result. Absent if there is one, read as it is. */
  term?: (value: number, part: number) => number;
}

export function requireOneWay({ variable, speed, sum }: ReadOptions): void {
  if (speed && speed.length !== 2) throw new Refusal('A speed needs the names of two components.');
  const weights = Object.values(sum ?? {});
  if (sum && !(weights.length > 0 && weights.every(Number.isFinite)))
    throw new Refusal('A sum needs some variables, each with a number for its weight (--sum).');
  if (sum && (speed ?? variable))
    throw new Refusal('A sum cannot be read together with a speed or a single variable (--sum).');
}

export function wantedFrom(files: Holding[], options: ReadOptions, notes: string[]): Wanted {
  const [{ speed, sum }, asked] = [options, namesAsked(options)];
  const ranked = files.flatMap(({ candidates }) => candidates).sort((a, b) => a.rank - b.rank);
  const all = new Map<string, VariableInfo>();
  for (const candidate of ranked)
    if (!all.has(candidate.variable.name))
      all.set(candidate.variable.name, describe(candidate.variable));
  const [variables, known] = [[...all.values()], [...all.keys()]];
  const [subject, has] =
    files.length > 1 ? ['These files', 'they have'] : [files[0].name, 'it has'];
  if (known.length === 0)
    throw new Refusal(
      `${subject} cannot be read: ${has} no variable on a grid, or by station and time.`,
    );
  const chosen = (asked.length > 0 ? asked : [known[0]]).map((name) => {
    const found = namesFor(name, known);
    if (found.length === 1) return variables[known.indexOf(found[0])];
    const reason =
      found.length > 1
        ? `several variables called "${name}", so choose among ${found.join(', ')}`
        : `no variable "${name}", only ${known.join(', ')}`;
    throw new Refusal(`${subject} cannot be read: ${has} ${reason}.`);
  });
  const names = chosen.map(({ name }) => name);
  const unused = files.filter(
    ({ candidates }) => !candidates.some((candidate) => names.includes(candidate.variable.name)),
  );
  if (unused.length > 0)
    notes.push(
      `${someOf(unused.map(({ name }) => name))} ${unused.length > 1 ? 'lack' : 'lacks'} ${someOf(names)}, and ${unused.length > 1 ? 'are' : 'is'} left out.`,
    );
  const [first] = chosen;
  if (!chosen.every(({ units }) => sameUnits(units, first.units)))
    notes.push(`The units of ${someOf(names)} differ, and they are combined as they stand.`);
  if (speed)
    return {
      variables,
      names,
      result: { ...first, name: 'speed', label: `Speed from ${speed.join(' and ')}` },
      term: (value) => value * value,
    };
  if (sum) {
    const weights = Object.values(sum);
    const label = names
      .map((name, k) => (weights[k] === 1 ? name : `${weights[k]} × ${name}`))
      .join(' + ')
      .replaceAll('+ -', '− ');
    return {
      variables,
      names,
      result: { ...first, name: 'sum', label },
      term: (value, part) => weights[part] * value,
    };
  }
  if (asked.length === 0 && known.length > 1)
    notes.push(
      `"${first.name}" is read, of ${known.length} variables. Another can be chosen, such as ${someOf(known.slice(1), 4)}, or several added up (--variable or --sum).`,
    );
  return { variables, names, result: first };
}
