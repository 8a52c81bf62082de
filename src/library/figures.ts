/** Figures and reports of results. The code that draws them loads when one is asked for. */
import { flagOf, Refusal, requireAmong, requireNone } from '../data/refusal';
import type { Results } from '../figures/contents';
import type { Drawing } from '../figures/drawing';
import {
  checkFigure,
  drawnFormatOf,
  FIGURE_FORMATS,
  type FigureOptions,
  figureOptionsIn,
  REPORT_FORMAT,
} from '../figures/options';
import type { Compared, Periods } from '../risk/change';
import { LAYER_IDS, LEVEL_LAYERS } from '../sharing/description';
import type { Inputs } from '../sharing/exports/command';
import { formatOfPath } from '../sharing/exports/formats';
import { type MapExport, type Subject } from '../sharing/exports/record';
import type { TailmapMap } from './types';

export type Drawers = Partial<Pick<TailmapMap, 'toFigure' | 'toReport'>>;

export const DEPENDENCE_LAYERS = LAYER_IDS.filter(
  (id) => id !== 'data' && !LEVEL_LAYERS.some((other) => other === id),
);

/**
 * Before the work is done, so that a slip does not cost it. True if `out` is a figure or a report,
 * and false if it is a file of numbers.
 */
export function checkOut(
  out: string | undefined,
  options: FigureOptions,
  layers: readonly string[],
  reports: boolean,
): boolean {
  const format = out === undefined ? undefined : drawnFormatOf(out);
  if (format === REPORT_FORMAT && !reports)
    throw new Refusal('A report is made by "tailmap map", so --out cannot end in .html here.');
  if (out !== undefined && !format)
    formatOfPath(out, [...FIGURE_FORMATS, ...(reports ? [REPORT_FORMAT] : [])]);
  const taken = format === REPORT_FORMAT ? ['title', 'aspect'] : format ? Object.keys(options) : [];
  const [unused] =
    Object.entries(options).find(([name, value]) => value !== undefined && !taken.includes(name)) ??
    [];
  if (unused)
    throw new Refusal(
      `${unused === 'cities' ? '--no-cities' : flagOf(unused)} is for a figure, so --out must end in .png, .svg or .pdf.`,
    );
  checkFigure(options);
  for (const id of options.layers ?? []) requireAmong('A layer', id, layers, 'layers');
  return Boolean(format);
}

const makerOf =
  (draw: (options: FigureOptions) => Promise<Drawing>): TailmapMap['toFigure'] =>
  async (format, given = {}) => {
    const [options, others] = figureOptionsIn(given);
    requireNone(others);
    requireAmong('A figure’s format', format, FIGURE_FORMATS);
    checkFigure(options);
    const [drawing, { figureFile }] = await Promise.all([
      draw(options),
      import('../figures/files'),
    ]);
    return figureFile(drawing, format, options.dpi);
  };

export const figureMaker = (results: Results): TailmapMap['toFigure'] =>
  makerOf(async (options) =>
    (await import('../figures/contents')).figureOfLayers(results, options),
  );

export const changeFigureMaker = (
  subject: Subject,
  compared: Compared & Periods,
): TailmapMap['toFigure'] =>
  makerOf(async (options) =>
    (await import('../figures/changes')).figureOfChanges(subject, compared, options),
  );

export const reportMaker =
  (
    exported: MapExport,
    inputs: Inputs,
    { summary, warnings }: Pick<TailmapMap, 'summary' | 'warnings'>,
    convolutional: boolean,
  ): TailmapMap['toReport'] =>
  async (options) => {
    const [{ reportFile }, { methodsText }, { commandFor }] = await Promise.all([
      import('../figures/report'),
      import('../sharing/exports/methods'),
      import('../sharing/exports/command'),
    ]);
    const methods = methodsText(exported, exported.analysis, [], false, convolutional);
    return reportFile(
      exported,
      { summary, methods, command: commandFor(exported, exported.analysis, inputs), warnings },
      options,
    );
  };

/** Undefined where `out` is a file of numbers. */
export async function drawnFor(
  out: string,
  { toFigure, toReport }: Drawers,
  options: FigureOptions,
): Promise<Uint8Array<ArrayBuffer> | undefined> {
  const format = drawnFormatOf(out);
  const blob = await (format === REPORT_FORMAT
    ? toReport?.(options)
    : format && toFigure?.(format, options));
  return blob && new Uint8Array(await blob.arrayBuffer());
}
