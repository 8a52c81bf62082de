/** One set of sites for several files. Grids must match, and stations are pooled. */
import type { Plan } from '../cf/plan';
import type { Layout } from '../dataset';
import type { Grid } from '../grid';
import { Refusal, someOf } from '../refusal';
import type { Stations } from '../stations';
import { type Joined, merge } from './merge';
import { sameUnits } from './units';

/** Coordinates may have been rounded by this share of a cell. */
const ROUNDING = 0.01;

/** Stations further apart than this are not one that was moved: in degrees, or as a share of the extent of them all. */
const MOVED = { degrees: 0.1, share: 0.02 };

function sameAxis(axis: Float64Array, other: Float64Array): boolean {
  const cell = (axis[axis.length - 1] - axis[0]) / Math.max(1, axis.length - 1);
  return axis.every(
    (value, i) =>
      Math.abs(value - other[i]) <= Math.max(ROUNDING * cell, 1e-6 * (10 + Math.abs(value))),
  );
}

function samePlace({ lonLat: a }: Grid, { lonLat: b }: Grid): boolean {
  if (!a || !b) return true;
  const apart = (east: number, north: number): number =>
    Math.hypot(east - 360 * Math.round(east / 360), north);
  const slack = Math.max(1e-3, ROUNDING * apart(a.lon[1] - a.lon[0], a.lat[1] - a.lat[0]) || 0);
  return a.lon.every((lon, i) => !(apart(lon - b.lon[i], a.lat[i] - b.lat[i]) > slack));
}

/** By the numbers that both give. */
function sameProjection(a: Grid, b: Grid): boolean {
  const [first, second] = [a, b].map(({ projection }) => projection?.cf ?? {});
  return Object.entries(first).every(([name, values]) => {
    const others = second[name] as typeof values | undefined;
    if (typeof values === 'string' || typeof others !== 'object') return true;
    return values.every(
      (value, i) => !(Math.abs(value - others[i]) > 1e-3 * Math.max(1, Math.abs(value))),
    );
  });
}

function gridDifference(a: Grid, b: Grid): string | undefined {
  const size = ({ x, y }: Grid): string => `${x.length} × ${y.length}`;
  if (size(a) !== size(b)) return `its grid is ${size(a)} cells and the other ${size(b)}`;
  if (!samePlace(a, b)) return 'its cells have other longitudes and latitudes';
  if (!sameAxis(a.x, b.x) || !sameAxis(a.y, b.y)) return 'its grid has other coordinates';
  return sameProjection(a, b) ? undefined : 'its grid has another projection';
}

function difference({ layout }: Plan, { layout: other }: Plan): string | undefined {
  if ('grid' in layout && 'grid' in other) return gridDifference(layout.grid, other.grid);
  if ('grid' in layout || 'grid' in other) return 'one is a grid and the other has stations';
  const placed = [layout, other].every(({ stations }) => stations.x.some(Number.isFinite));
  return placed && layout.stations.geographic !== other.stations.geographic
    ? 'their coordinates are of different kinds'
    : undefined;
}

function requireAlike(parts: Plan[][], notes: string[]): void {
  const [[first]] = parts;
  for (const part of parts) {
    const known = part.find(({ variable }) => variable.units) ?? part[0];
    for (const plan of part) {
      const [reason, [units, usual]] = [
        difference(plan, first),
        [plan, known].map(({ variable }) => variable.units),
      ];
      if (reason && plan.name === first.name)
        throw new Refusal(
          `${plan.name} cannot be read: ${first.variable.name} and ${plan.variable.name} are not on the same grid.`,
        );
      if (reason) throw new Refusal(`${plan.name} cannot be joined to ${first.name}: ${reason}.`);
      if (usual && !units)
        notes.push(`Files without units are taken to be in "${usual}", as the others are.`);
      else if (!sameUnits(units, usual))
        throw new Refusal(
          `${plan.name} cannot be joined to ${known.name}: its units are "${units}" and the other’s "${usual}".`,
        );
    }
  }
}

function extentOf(sets: Stations[], axis: 'x' | 'y'): number {
  const values = Float64Array.from(sets.flatMap((set) => [...set[axis]]))
    .filter(Number.isFinite)
    .sort();
  return values[values.length - 1] - values[0];
}

const stemOf = (name: string): string => name.replace(/^.*[/\\]|\.[^.]*$/g, '');

/** A station is known by its id, unless that is only a number in its file or is at another place. */
function pooled(plans: Plan[], sets: Stations[], notes: string[]): Joined<Layout> {
  const kind = sets.find(({ x }) => x.some(Number.isFinite)) ?? sets[0];
  const limit = kind.geographic
    ? MOVED.degrees
    : MOVED.share * Math.hypot(extentOf(sets, 'x'), extentOf(sets, 'y'));
  const [known, split] = [new Map<string, [number, number][]>(), new Set<string>()];
  const keys = sets.map(({ ids, x, y }, set) =>
    ids.map((id, i) => {
      if (Number.isNaN(x[i] + y[i]) || sets.length === 1) return `0 ${id}`;
      if (plans[set].numbered) return `at ${x[i].toPrecision(6)} ${y[i].toPrecision(6)}`;
      const places = known.get(id) ?? [];
      known.set(id, places);
      const near = places.findIndex(
        ([east, north]) => Math.hypot(east - x[i], north - y[i]) <= limit,
      );
      if (near < 0 && places.push([x[i], y[i]]) > 1) split.add(id);
      return `${near < 0 ? places.length - 1 : near} ${id}`;
    }),
  );
  const { firsts, places } = merge(keys);
  const [x, y] = [0, 1].map(() => new Float64Array(firsts.length).fill(NaN));
  places.forEach((sites, set) =>
    sites.forEach((site, i) => {
      if (Number.isNaN(x[site])) [x[site], y[site]] = [sets[set].x[i], sets[set].y[i]];
    }),
  );
  const clash = new Set(firsts.map(([set, i]) => sets[set].ids[i])).size < firsts.length;
  const ids = firsts.map(([set, i]) => {
    const [id, stem] = [sets[set].ids[i], stemOf(plans[set].name)];
    if (plans[set].numbered && clash) return sets[set].ids.length === 1 ? stem : `${stem} ${id}`;
    return split.has(id) ? `${id} (${stem})` : id;
  });
  if (split.size > 0)
    notes.push(
      `The files put ${someOf([...split])} at different places, so each place is a station of its own.`,
    );
  return { joined: { stations: { ...kind, ids, x, y } }, places };
}

/** `parts` has the plans of each variable that is read. The places follow their order, and are for stations alone. */
export function joinSites(parts: Plan[][], notes: string[]): Joined<Layout> {
  requireAlike(parts, notes);
  const plans = parts.flat();
  const sets = plans.flatMap(({ layout }) => ('stations' in layout ? layout.stations : []));
  return sets.length === 0 ? { joined: plans[0].layout, places: [] } : pooled(plans, sets, notes);
}
