/** What every reader offers: NetCDF's model of named arrays, before the CF conventions are applied. */
import type { Executor } from '../../jobs/executor';
import type { Projection } from '../grid';
import type { Covariates } from '../stations';
import type { TableGuess } from '../tables/options';

export type NumberArray =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array;

export type Attributes = Map<string, string | NumberArray>;

export interface Variable {
  name: string;
  dimensions: string[];
  shape: number[];
  attributes: Attributes;
  /** The shape of the blocks that are stored together, and so best read together. */
  chunks: number[];
  /** A box of the stored values, last dimension fastest. 64-bit integers come as doubles. It may unpack on other threads. */
  read: (
    start: number[],
    count: number[],
    executor?: Executor,
  ) => NumberArray | Promise<NumberArray>;
}

export interface Container {
  /** The numeric variables, and scalars of any type, whose attributes may describe a projection. */
  variables: Variable[];
  attributes?: Attributes;
  /** Text along a dimension, such as the names of stations or dates. */
  labels?: (dimension: string) => string[] | undefined;
  /** What a table of sites says of these stations, besides their positions. */
  covariatesOf?: (ids: string[]) => Covariates;
  notes?: string[];
  table?: TableGuess;
  projection?: Projection;
  close?: () => void;
}

/** A coordinate that a reader works out for itself. */
export function coordinateVariable(
  name: string,
  dimension: string,
  units: string,
  values: Float64Array,
): Variable {
  return {
    name,
    dimensions: [dimension],
    shape: [values.length],
    attributes: new Map([['units', units]]),
    chunks: [1],
    read: ([start], [count]) => values.subarray(start, start + count),
  };
}

/** Stored 64-bit integers become doubles. Undefined for anything that is not numbers. */
export function asNumbers(value: unknown): NumberArray | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return Float64Array.of(Number(value));
  if (value instanceof BigInt64Array || value instanceof BigUint64Array) {
    return Float64Array.from(value as ArrayLike<bigint>, Number);
  }
  return ArrayBuffer.isView(value) ? (value as NumberArray) : undefined;
}

/** Steps between neighbours along each dimension, when the last is fastest. */
export const stridesOf = (shape: readonly number[]): number[] =>
  shape.map((_, i) => product(shape.slice(i + 1)));

export function textAttribute(variable: Variable | undefined, name: string): string {
  const value = variable?.attributes.get(name);
  return typeof value === 'string' ? value.trim() : '';
}

/** Without its folders or groups. */
export const baseName = (path: string): string => path.slice(path.search(/[^/\\]*$/));

/** Those that an attribute of `variable` lists. A name is sought in its own group first, and then outwards. */
export function listedBy(
  { variables }: Container,
  variable: Variable,
  attribute: string,
): Variable[] {
  const groups = variable.name.split('/').slice(0, -1);
  const prefixes = ['', ...groups.map((_, i) => `${groups.slice(0, i + 1).join('/')}/`)].reverse();
  return textAttribute(variable, attribute)
    .split(/[\s,]+/)
    .filter(Boolean)
    .flatMap((listed) =>
      prefixes
        .flatMap((prefix) =>
          variables.filter(
            ({ name }) => name === prefix + listed.replace(/^\//, '').replace(/:$/, ''),
          ),
        )
        .slice(0, 1),
    );
}

/** All the variables, with those that `variable` names as its coordinates first. */
export const coordinatesFirst = (container: Container, variable: Variable): Variable[] => [
  ...new Set([...listedBy(container, variable, 'coordinates'), ...container.variables]),
];

/** The variable whose attributes describe the projection of `variable`. */
export function gridMappingOf(container: Container, variable: Variable): Variable | undefined {
  // The long form is "name: x y", perhaps followed by others.
  return listedBy(container, variable, 'grid_mapping').at(0);
}

export const product = (lengths: readonly number[]): number => lengths.reduce((a, b) => a * b, 1);
