/**
 * What a method finds besides its estimates, in a few general shapes that the page can draw and
 * every export can hold. Parts are plain JSON, and sites are the data's own indices.
 */
import type { GridSize } from '../data/fields';
import type { ValueInfo } from './quantities';

interface PartInfo {
  /** Lower-case words with hyphens, since it goes into file names. */
  id: string;
  title: string;
  /** How to read it, in a sentence or two. */
  caption?: string;
}

/** The path of a sampler or an iteration. */
export interface TracesPart extends PartInfo {
  kind: 'traces';
  /** What one step is called. */
  step: string;
  /** The steps that are shown but not used. */
  burnIn?: number;
  /** All have the same number of chains, of one length. */
  traces: (ValueInfo & { chains: number[][]; remark?: string })[];
}

export interface TablePart extends PartInfo {
  kind: 'table';
  columns: ValueInfo[];
  rows: (string | number)[][];
  /** The page draws these columns against the first instead. Dots get bars from any columns ID_lower and ID_upper. */
  chart?: { lines: string[]; dots: string[]; logarithmic?: boolean };
}

/** The page maps the first column, beside the main map. */
export interface SitesPart extends PartInfo {
  kind: 'sites';
  sites: number[];
  columns: (ValueInfo & { values: number[]; lower?: number[]; upper?: number[] })[];
  /** For sites that fill a rectangle row by row: each column is drawn as a small map instead, in classes from these breaks. */
  panels?: GridSize & { breaks: number[] };
}

/** Drawn as arcs. */
export interface PairsPart extends PartInfo {
  kind: 'pairs';
  pairs: number[][];
}

/** Drawn as outlines. */
export interface GroupsPart extends PartInfo {
  kind: 'groups';
  groups: number[][];
}

export type Part = TracesPart | TablePart | SitesPart | PairsPart | GroupsPart;

export function sitesNamedIn(part: Part): number[] {
  switch (part.kind) {
    case 'sites':
      return part.sites;
    case 'pairs':
      return part.pairs.flat();
    case 'groups':
      return part.groups.flat();
    case 'traces':
    case 'table':
      return [];
  }
}
