/** The schema of a method's options, from which its flags, help, form and checks are all made. */
import type { LayoutKind } from '../data/dataset';
import { flagOf, Refusal, requireAmong, requireBetween, requireWhole } from '../data/refusal';
import type { Bounds } from '../processes/prior';

interface OptionInfo {
  /** Beside its field on the page. */
  label: string;
  /** The subject of a refusal, as in "The number of draws". */
  subject: string;
  /** Stands for the value in the command line's help. */
  placeholder: string;
  help: string;
  /** What happens without it, where it has no `default`. */
  otherwise?: string;
}

/** What a range may depend on. */
export interface Circumstances {
  layout: LayoutKind;
  tau: number;
  fields: number;
}

export interface NumberOption extends OptionInfo {
  type: 'number' | 'whole';
  range: Bounds | ((circumstances: Circumstances) => Bounds);
  default?: number;
  /** Its value when the flag is given bare. */
  bare?: number;
  /** Whether it is a distance: in cells on a grid, and in the stations' own unit. */
  distance?: boolean;
}

export interface ChoiceOption extends OptionInfo {
  type: 'choice';
  /** Each value, with its label on the page. */
  choices: Record<string, string>;
  default?: string;
}

/** Names that the data must have, separated by commas. */
export interface NamesOption extends OptionInfo {
  type: 'names';
  default?: undefined;
}

export type OptionSpec = NumberOption | ChoiceOption | NamesOption;

/** By name, in camel case. */
export type OptionSchema = Record<string, OptionSpec>;

type ValueOf<Spec> = Spec extends { choices: infer Choices }
  ? keyof Choices
  : Spec extends { type: 'names' }
    ? string
    : number;

/** After checking: those with a default are always there. */
export type OptionsOf<Schema> = {
  [Name in keyof Schema as Schema[Name] extends { default: unknown } ? Name : never]: ValueOf<
    Schema[Name]
  >;
} & { [Name in keyof Schema]?: ValueOf<Schema[Name]> };

export type OptionValues = Partial<Record<string, number | string>>;

export function checkOption(
  name: string,
  spec: OptionSpec,
  value: unknown,
  circumstances: Circumstances,
): void {
  if (spec.type === 'names') {
    if (typeof value === 'string') return;
    throw new Refusal(`${spec.subject} must be names, separated by commas (${flagOf(name)}).`);
  }
  if (spec.type === 'choice')
    return requireAmong(spec.subject, value, Object.keys(spec.choices), name);
  const range = typeof spec.range === 'function' ? spec.range(circumstances) : spec.range;
  (spec.type === 'whole' ? requireWhole : requireBetween)(spec.subject, value, ...range, name);
}

export const onlyFor = (name: string, layout: LayoutKind): Refusal =>
  new Refusal(`${flagOf(name)} is for ${layout === 'grid' ? 'grids' : 'stations'} only.`);

/** Those of the schema alone. */
export const withDefaults = (schema: OptionSchema, given: OptionValues): OptionValues =>
  Object.fromEntries(
    Object.entries(schema).map(([name, spec]) => [name, given[name] ?? spec.default]),
  );
