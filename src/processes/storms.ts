/**
 * Spectral functions ("storms") of the Brown–Resnick process with semivariogram γ = (h/λ)^κ.
 * The storm anchored at site k is log Y(s) = W(s) − W(k) − γ(s − k), for a Gaussian W with that
 * semivariogram (Dombry, Engelke and Oesting 2016, for their algorithm 2).
 *
 * Sites are numbered here in the Cholesky factor's order, which goes from coarse to fine.
 */
import { cellCount, type FieldsShape } from '../data/fields';
import { pivotedCholesky } from '../math/cholesky';
import { quickLog, tabulate } from '../math/interpolate';
import { normalCdf } from '../math/normal';
import type { Random } from '../math/random';
import { type Dependence, scaledDistance, shapeOf } from './dependence';
import { byLag } from './gaussian-fields';
import type { PairMeasure, SimulationOptions } from './process';
import { ExactProposals, PooledProposals, type Proposals } from './proposals';

export const extremalCoefficient: PairMeasure = (scaled, { kappa }) =>
  2 * normalCdf(Math.sqrt(scaled ** kappa / 2));

const byLogVariogram = tabulate((log) => 2 * normalCdf(Math.sqrt(Math.exp(log) / 2)), -20, 6, 520);

/** The same from a table. */
export const quickCoefficient: PairMeasure = (scaled, { kappa }) =>
  byLogVariogram(kappa * quickLog(scaled));

const NEAREST = 6;

export class Storms {
  readonly size: number;
  /** The grid's index of each site. */
  readonly gridIndex: Int32Array;
  private readonly variogram: Float32Array;
  private readonly proposals: Proposals;
  private readonly nearest: (Int32Array | undefined)[] = [];
  private readonly room = new Float64Array(NEAREST);

  constructor(
    dependence: Dependence,
    shape: FieldsShape,
    random: Random,
    { shortcut, points }: SimulationOptions,
  ) {
    const size = cellCount(shape);
    const ellipse = shapeOf(dependence);
    const gamma = byLag(
      shape,
      (dx, dy) => scaledDistance(ellipse, dx, dy) ** dependence.kappa,
      points,
    );
    const origin = (shape.height >> 1) * shape.width + (shape.width >> 1);
    const factor = pivotedCholesky(
      size,
      (i, j) => gamma(i, origin) + gamma(j, origin) - gamma(i, j),
    );
    const { order } = factor;
    this.size = size;
    this.gridIndex = order;
    this.variogram = new Float32Array(size * size);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) this.variogram[i * size + j] = gamma(order[i], order[j]);
    }
    this.proposals = shortcut
      ? new PooledProposals(factor, random, shape.count, shortcut)
      : new ExactProposals(factor, random);
  }

  /** The few sites before `end` that are closest to `anchor`, closest first. */
  private findNearest(anchor: number, end: number): Int32Array {
    const distances = this.variogram.subarray(anchor * this.size);
    const found = new Int32Array(NEAREST + 1);
    let count = 0;
    for (let site = 0; site < end; site++) {
      if (site === anchor) continue;
      let place = count;
      for (; place > 0 && distances[site] < distances[found[place - 1]]; place--) {
        found[place] = found[place - 1];
      }
      found[place] = site;
      if (count < NEAREST) count++;
    }
    return found.slice(0, count);
  }

  /**
   * Draws a storm, and says whether `level` + log Y stays below `ceiling` at the sites before
   * `end`, the anchor apart. An anchor must always come with the same `end`.
   */
  propose(anchor: number, level: number, ceiling: Float64Array, end: number): boolean {
    const { proposals, variogram, room } = this;
    const nearest = (this.nearest[anchor] ??= this.findNearest(anchor, end));
    const row = anchor * this.size;
    for (let i = 0; i < nearest.length; i++) {
      room[i] = ceiling[nearest[i]] - level + variogram[row + nearest[i]];
    }
    if (!proposals.start(anchor, nearest, room)) return false;
    const offset = level - proposals.at(anchor);
    for (let site = 0; site < end; site++) {
      const value = offset + proposals.at(site) - variogram[row + site];
      if (value > ceiling[site] && site !== anchor) return false;
    }
    return true;
  }

  /** log Y at `site` of the storm just accepted. */
  heightAt(anchor: number, site: number): number {
    return (
      this.proposals.at(site) -
      this.proposals.at(anchor) -
      this.variogram[anchor * this.size + site]
    );
  }

  /** Sets `field` to `level` + log Y of a storm that is free to peak anywhere. */
  drawFreely(anchor: number, level: number, field: Float64Array): void {
    this.propose(anchor, level, field, 0);
    this.raise(anchor, level, field.fill(-Infinity), 0);
  }

  /** Raises `maximum` to `level` + log Y of the storm just accepted, at the sites from `first` on. */
  raise(anchor: number, level: number, maximum: Float64Array, first: number): void {
    const { size, proposals, variogram } = this;
    const offset = level - proposals.at(anchor);
    for (let site = first; site < size; site++) {
      const value = offset + proposals.at(site) - variogram[anchor * size + site];
      if (value > maximum[site]) maximum[site] = value;
    }
  }
}
