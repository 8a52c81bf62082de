/** A region's exceedances, and a chunk of their fields written out in full for looking up any site at any time. */
import { Censoring, CHUNK_FIELDS, Scene } from '../../layout';
import { Address, all, byteAt, floatAt, intAt, setFloat, setFour, setInt } from './primitives';

export const MAX_EXCESS: f32 = 3;
export const MAX_DIFFERENCE: f32 = 4;

export let width = 0;
export let height = 0;
export let fields = 0;
export let times: Address = 0;
export let excesses: Address = 0;
export let repeats: Address = 0;
let sites: Address = 0;

export function openScene(scene: Address): void {
  width = intAt(scene, Scene.Width);
  height = intAt(scene, Scene.Height);
  fields = intAt(scene, Scene.Fields);
  sites = intAt(scene, Scene.Sites);
  times = intAt(scene, Scene.Times);
  excesses = intAt(scene, Scene.Excesses);
  repeats = intAt(scene, Scene.Repeats);
}

export function censoringOf(site: i32, fact: i32): i32 {
  return intAt(sites, Censoring.Size * site + fact);
}

/** The site at (x, y), or the missing one if that is outside. */
export function siteAt(x: i32, y: i32): i32 {
  return <u32>x < <u32>width && <u32>y < <u32>height ? y * width + x : width * height;
}

/** A chunk has a head for each site, and then its series: the excess, 0 if censored and −1 if missing. */
export enum Head {
  /** Its exceedances in the chunk. */
  First,
  End,
  /** Their count and their summed w. */
  Count,
  Weight,
  Size,
}

let heads: Address = 0;
let values: Address = 0;
let stride = 0;

export function openChunk(scene: Address, chunk: Address, firstField: i32): void {
  openScene(scene);
  heads = chunk;
  values = chunk + 4 * (Head.Size * (width * height + 1) - firstField);
  stride = 4 * ((min(fields, CHUNK_FIELDS) + 3) & ~3);
}

export function headOf(site: i32): Address {
  return heads + 4 * Head.Size * site;
}

/** Its index is the field's in the whole record. */
export function seriesOf(site: i32): Address {
  return values + stride * site;
}

function firstFrom(site: i32, field: i32): i32 {
  let low = censoringOf(site, Censoring.First);
  let high = censoringOf(site, Censoring.End);
  while (low < high) {
    const middle = (low + high) >> 1;
    if (intAt(times, middle) < field) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Most of a series stays as it was in the chunk before. */
function clearSite(site: i32, firstField: i32, endField: i32, follows: bool): void {
  const series = seriesOf(site);
  const flags = censoringOf(site, Censoring.Flags);
  if (flags > 0) {
    for (let t = firstField; t < endField; t++) setFloat(series, t, <f32>(byteAt(flags + t) - 1));
  } else if (follows) {
    const end = intAt(headOf(site), Head.End);
    for (let i = intAt(headOf(site), Head.First); i < end; i++)
      setFloat(series, intAt(times, i) + CHUNK_FIELDS, 0);
  } else {
    const blank = all(<f32>min(0, censoringOf(site, Censoring.Observations) - 1));
    for (let t = firstField; t < endField; t += 4) setFour(series, t, blank);
  }
}

/** An item is a site. `follows` is 1 if the chunk holds the fields just before. */
export function fillChunk(
  first: i32,
  end: i32,
  scene: Address,
  chunk: Address,
  firstField: i32,
  follows: i32,
): void {
  openChunk(scene, chunk, firstField);
  const endField = min(fields, firstField + CHUNK_FIELDS);
  for (let site = first; site < end; site++) {
    clearSite(site, firstField, endField, follows > 0);
    const head = headOf(site);
    const series = seriesOf(site);
    const last = censoringOf(site, Censoring.End);
    let i = follows > 0 ? intAt(head, Head.End) : firstFrom(site, firstField);
    let count: f32 = 0;
    let weight: f32 = 0;
    setInt(head, Head.First, i);
    for (; i < last && intAt(times, i) < endField; i++) {
      const excess = floatAt(excesses, i);
      const n = floatAt(repeats, intAt(times, i));
      setFloat(series, intAt(times, i), excess);
      count += n;
      weight += n * min(excess, MAX_EXCESS);
    }
    setInt(head, Head.End, i);
    setFloat(head, Head.Count, count);
    setFloat(head, Head.Weight, weight);
  }
}
