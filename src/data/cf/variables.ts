/** Which of a file's variables hold data, best first. */
import type { VariableInfo } from '../dataset';
import { type Axes, axesOf, isLatitude, isLongitude, isTime } from './axes';
import { baseName, type Container, listedBy, textAttribute, type Variable } from './container';

export interface Candidate {
  variable: Variable;
  axes: Axes;
  /** The lowest is read by default. */
  rank: number;
}

export function describe(variable: Variable): VariableInfo {
  const label = textAttribute(variable, 'long_name') || variable.name;
  return { name: variable.name, label, units: textAttribute(variable, 'units') };
}

const BOOKKEEPING_WORD =
  /^(qc|qa|quality|flags?|status|mask|err|errors?|uncertainty|stddev|stdev|std|count|nobs|num|stn|source|id|identifier|weights?)$/;

/** Splits camel case too. */
const wordsOf = (name: string): string[] =>
  name
    .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
    .toLowerCase()
    .split(/[^a-z]+/);

/** 2 if its attributes say that it describes other data, and 1 if only its name does. */
function bookkeeping(variable: Variable, ancillary: Set<Variable>): number {
  const says =
    ancillary.has(variable) ||
    (variable.attributes.has('flag_meanings') && !textAttribute(variable, 'units')) ||
    /(status|quality)_flag|standard_error|number_of_observations/.test(
      textAttribute(variable, 'standard_name'),
    );
  if (says) return 2;
  return Number(
    wordsOf(baseName(variable.name)).some((word) => BOOKKEEPING_WORD.test(word)) ||
      /^(number of|quality|standard (error|deviation)|error)|\b(flags?|uncertainty|error)$/i.test(
        textAttribute(variable, 'long_name'),
      ),
  );
}

/** Variables over space that are not coordinates of others. Series come first, then data before bookkeeping, then outer groups. */
export function candidatesIn(container: Container): Candidate[] {
  const listedAs = (...attributes: string[]): Set<Variable> =>
    new Set(
      container.variables.flatMap((variable) =>
        attributes.flatMap((name) => listedBy(container, variable, name)),
      ),
    );
  const [helpers, ancillary] = [listedAs('coordinates', 'bounds'), listedAs('ancillary_variables')];
  return container.variables
    .flatMap((variable) => {
      const isHelper =
        helpers.has(variable) || [isLongitude, isLatitude, isTime].some((is) => is(variable));
      const axes = isHelper ? undefined : axesOf(container, variable);
      if (!axes) return [];
      const still = axes.time ? Number(axes.time.length < 2) : 2;
      const depth = Math.min(9, variable.name.split('/').length);
      return [
        { variable, axes, rank: 100 * still + 10 * bookkeeping(variable, ancillary) + depth },
      ];
    })
    .sort((a, b) => a.rank - b.rank);
}

/** Those of `names` that `wanted` may mean: itself, or else the same within a group, or else in another case. */
export function namesFor(wanted: string, names: string[]): string[] {
  const ways: ((name: string) => boolean)[] = [
    (name): boolean => name === wanted,
    (name): boolean => `/${name}`.endsWith(`/${wanted.replace(/^\//, '')}`),
    (name): boolean => baseName(name).toLowerCase() === wanted.toLowerCase(),
  ];
  return ways.map((way) => names.filter(way)).find(({ length }) => length > 0) ?? [];
}
