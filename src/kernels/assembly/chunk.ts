/** Packed exceedances, and a chunk of their fields written out in full for looking up any site at any time. */
import { MAX_EXCESS } from './layout';

export let width = 0;
export let height = 0;
let problems: usize = 0;
let observations: usize = 0;
let starts: usize = 0;
let times: usize = 0;
let excesses: usize = 0;
let gaps: usize = 0;
let observed: usize = 0;
let repeats: usize = 0;
/** By site, then time: the excess, 0 if censored and −1 if missing. One more site is always missing. */
let values: usize = 0;
/** By site: where its exceedances in the chunk begin and end, their count and their summed w. */
let spans: usize = 0;

export let firstField = 0;
let length = 0;

/** `arrays` holds the addresses of the arrays above, in their order. */
export function openScene(columns: i32, rows: i32, arrays: usize): void {
  width = columns;
  height = rows;
  problems = load<usize>(arrays, 0);
  observations = load<usize>(arrays, 4);
  starts = load<usize>(arrays, 8);
  times = load<usize>(arrays, 12);
  excesses = load<usize>(arrays, 16);
  gaps = load<usize>(arrays, 20);
  observed = load<usize>(arrays, 24);
  repeats = load<usize>(arrays, 28);
  values = load<usize>(arrays, 32);
  spans = load<usize>(arrays, 36);
}

export function isUsable(site: i32): bool {
  return load<u8>(problems + site) === 0;
}

export function hasGaps(site: i32): bool {
  return load<i32>(gaps + 4 * site) >= 0;
}

export function observationsAt(site: i32): i32 {
  return load<i32>(observations + 4 * site);
}

/** The site at (x, y), or the missing one if that is outside. */
export function siteAt(x: i32, y: i32): i32 {
  return <u32>x < <u32>width && <u32>y < <u32>height ? y * width + x : width * height;
}

/** Add `offsetOf` an exceedance to get the site's value at that time. */
export function seriesOf(site: i32): usize {
  return values + 4 * (site * length - firstField);
}

export function offsetOf(exceedance: i32): usize {
  return 4 * load<i32>(times + 4 * exceedance);
}

export function repeatsAt(offset: usize): usize {
  return repeats + offset;
}

export function firstOf(site: i32): i32 {
  return load<i32>(spans + 16 * site);
}

export function endOf(site: i32): i32 {
  return load<i32>(spans + 16 * site, 4);
}

/** The address of the count, which the summed w follows. */
export function totalsOf(site: i32): usize {
  return spans + 16 * site + 8;
}

function fillSite(site: i32): void {
  const series = seriesOf(site);
  const inside = site < width * height;
  const usable = inside && isUsable(site);
  const start = series + 4 * firstField;
  if (usable && !hasGaps(site)) memory.fill(start, 0, 4 * length);
  else if (!usable) for (let t = 0; t < length; t++) store<f32>(start + 4 * t, -1);
  else {
    const flags = observed + load<i32>(gaps + 4 * site) + firstField;
    for (let t = 0; t < length; t++) store<f32>(start + 4 * t, <f32>load<u8>(flags + t) - 1);
  }

  let first = inside ? load<i32>(starts + 4 * site) : 0;
  const last = inside ? load<i32>(starts + 4 * site, 4) : 0;
  for (let beyond = firstField > 0 ? last : first; first < beyond;) {
    const middle = (first + beyond) >> 1;
    if (load<i32>(times + 4 * middle) < firstField) first = middle + 1;
    else beyond = middle;
  }
  let end = first;
  let count: f32 = 0;
  let weight: f32 = 0;
  for (; end < last && load<i32>(times + 4 * end) < firstField + length; end++) {
    const excess = load<f32>(excesses + 4 * end);
    const n = load<f32>(repeatsAt(offsetOf(end)));
    store<f32>(series + offsetOf(end), excess);
    count += n;
    weight += n * min(excess, MAX_EXCESS);
  }
  store<i32>(spans + 16 * site, first);
  store<i32>(spans + 16 * site, end, 4);
  store<f32>(totalsOf(site), count);
  store<f32>(totalsOf(site), weight, 4);
}

export function fillChunk(first: i32, fields: i32): void {
  firstField = first;
  length = fields;
  for (let site = 0; site <= width * height; site++) fillSite(site);
}
