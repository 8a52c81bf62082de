/** Joins the parts of a map into what one run would have made. */
import type { Grid } from '../data/grid';
import { describeOptions } from '../data/options';
import { Refusal } from '../data/refusal';
import type { ByteSource } from '../data/source';
import { CUSTOM } from '../estimator/catalogue';
import { LIMITS } from '../estimator/limits';
import { columnIn, emptyMap } from '../results/map';
import type { Column } from '../results/row';
import type { GridExport } from '../sharing/exports/record';
import { openPart, type PartFile } from '../sharing/part-file';
import { type MapReport, reportOf } from './map';

/** What every part must have in common, by the words for a difference in it. */
const SHARED: Record<string, (part: PartFile) => unknown> = {
  'another version of Tailmap': ({ software }) => software,
  'another number of parts': ({ count }) => count,
  'other options for reading and preparing': ({ options }) =>
    describeOptions(Object.fromEntries(Object.entries(options).sort())),
  'other data': ({ data, variable, grid }) => [data, variable, grid.x],
  'other settings': ({ settings, seed }) => [settings, seed],
  'other weights': ({ weights }) => weights,
};

/** `parts` are in order. */
function requireWholeSet(parts: readonly PartFile[]): void {
  const [first] = parts;
  for (const [difference, factOf] of Object.entries(SHARED)) {
    const other = parts.find(
      (part) => JSON.stringify(factOf(part)) !== JSON.stringify(factOf(first)),
    );
    if (other)
      throw new Refusal(
        `${other.file} was made with ${difference} than ${first.file}, so they cannot be merged.`,
      );
  }
  const twice = parts.findIndex(({ index }, i) => index === parts[i + 1]?.index);
  if (twice >= 0)
    throw new Refusal(
      `${parts[twice].file} and ${parts[twice + 1].file} are both part ${parts[twice].index}.`,
    );
  if (parts.length < first.count) {
    const given = new Set(parts.map(({ index }) => index));
    const missing = Array.from({ length: Math.min(first.count, 1e6) }, (_, i) => i + 1).filter(
      (index) => !given.has(index),
    );
    const listed = missing.slice(0, 10).join(', ') + (missing.length > 10 ? ' and more' : '');
    throw new Refusal(
      `${missing.length > 1 ? 'Parts' : 'Part'} ${listed} of ${first.count} ${missing.length > 1 ? 'are' : 'is'} missing.`,
    );
  }
  const seam = parts.findIndex(({ north }, i) => north !== (parts[i + 1]?.south ?? ''));
  if (seam >= 0)
    throw new Refusal(
      `${parts[seam].file} and the part after it have other values where they meet, so they are from other data.`,
    );
}

export async function mergeParts(
  sources: readonly ByteSource[],
): Promise<{ report: Omit<MapReport, 'files'>; exported: GridExport }> {
  if (sources.length === 0) throw new Refusal('There is nothing to merge.');
  const parts = (await Promise.all(sources.map(openPart))).sort((a, b) => a.index - b.index);
  requireWholeSet(parts);
  const [{ name, variable, options, settings, prior, weights, seed, ...first }] = parts;
  const { curved, x, ...placing } = first.grid;
  const grid: Grid = {
    ...placing,
    x: Float64Array.from(x),
    y: Float64Array.from(parts.flatMap((part) => part.grid.y)),
  };
  const size = grid.x.length * grid.y.length;
  if (curved) grid.lonLat = { lon: new Float32Array(size), lat: new Float32Array(size) };

  const map = emptyMap(size);
  let at = 0;
  for (const { columns, read, grid: own } of parts) {
    const targets = [
      ...Object.entries({ status: map.status, flags: map.flags, ...grid.lonLat }),
      ...columns.map((column) => [column, columnIn(map.columns, column as Column, size)] as const),
    ];
    for (const [key, values] of targets) values.set(await read(key), at);
    at += own.x.length * own.y.length;
  }

  const exported = {
    name,
    variable,
    options,
    seed,
    grid,
    times: [],
    analysis: { settings, prior, weights, map },
  };
  // Parts judge their data apart, so each kind of advice is given once, in the words of the first that has it.
  const allAdvice = parts.flatMap(({ remarks }) => remarks.advice);
  const advice = allAdvice.filter(
    ({ open }, i) =>
      i === allAdvice.findIndex((other) => JSON.stringify(other.open) === JSON.stringify(open)),
  );
  const repeated = new Set(
    allAdvice
      .filter((one) => !advice.some(({ message }) => message === one.message))
      .map(({ message }) => message),
  );
  const warnings = [...new Set(parts.flatMap(({ remarks }) => remarks.warnings))].filter(
    (warning) => !repeated.has(warning),
  );
  const limits = LIMITS[settings.prior === CUSTOM ? 'wide' : settings.prior];
  return {
    report: reportOf(exported, { fields: first.remarks.fields, warnings, advice }, limits),
    exported,
  };
}
