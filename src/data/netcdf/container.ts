/** What both kinds of NetCDF file offer, before the CF conventions are applied. */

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
  /** Steps of the first dimension that are best read together. */
  chunkLength: number;
  /** Stored values for `count` steps of the first dimension. 64-bit integers come as doubles. */
  read: (first: number, count: number) => NumberArray;
}

export interface Container {
  /** The numeric variables. */
  variables: Variable[];
  close: () => void;
}

export function textAttribute(variable: Variable | undefined, name: string): string {
  const value = variable?.attributes.get(name);
  return typeof value === 'string' ? value.trim() : '';
}

export const product = (lengths: readonly number[]): number => lengths.reduce((a, b) => a * b, 1);
