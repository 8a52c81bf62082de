/** `predict` and `score`. */
import { predictAt } from '../api/prediction/predict';
import { asPrinted } from '../api/printed';
import { scoreMethods } from '../api/prediction/score';
import { Refusal } from '../data/refusal';
import type { ByteSource } from '../data/source';
import { quantile as quantileOf } from '../math/summary';
import { PREDICTORS } from '../methods';
import type { OptionValues } from '../methods/options';
import { DEFAULT_SEED } from '../results/settings';
import { formatOfPath } from '../sharing/exports/formats';
import { writeLayers } from '../sharing/exports/layers';
import { predictionLayers } from '../sharing/exports/prediction';
import { areaFrom, type Call, columnsIn, subjectOf } from './call';
import { diskOf, sourceFrom } from './host';
import { deliver } from './maps';
import type {
  PredictSettings,
  ScoreReport,
  ScoreSettings,
  TailmapPrediction,
} from './predict-types';

export async function predictOn(call: Call, settings: PredictSettings): Promise<TailmapPrediction> {
  const { host, context, contents } = call;
  const {
    method = PREDICTORS[0].id,
    seed = DEFAULT_SEED,
    steps,
    quantile,
    period,
    value,
    day,
    ...others
  } = settings;
  const {
    places,
    resolution,
    raster = [],
    realisations,
    area,
    feature,
    share,
    out,
    ...options
  } = others;
  const [table, rasters] = [
    places === undefined ? undefined : await sourceFrom(host, places, 'places'),
    [] as ByteSource[],
  ];
  for (const input of [raster].flat()) rasters.push(await sourceFrom(host, input, 'raster'));
  if (out !== undefined) {
    const format = formatOfPath(out);
    if (format === (table ? 'tif' : 'geojson'))
      throw new Refusal(
        `${table ? 'A table of places cannot be written as GeoTIFF' : 'A grid cannot be written as GeoJSON'}, so end --out in .csv or .nc.`,
      );
    await diskOf(host, 'out').requireWritable(out, [
      ...contents.sources,
      ...[table ?? [], ...rasters].flat().map(({ name }) => name),
    ]);
  }
  const [outline, target] = [
    await areaFrom(call, area, feature, 'area'),
    { quantile, period, value, day },
  ];
  const prediction = await predictAt(
    contents.data,
    {
      ...{ method, seed, steps, target, places: table, rasters, resolution, realisations, share },
      options: options as OptionValues,
      area: outline.area ?? (share === undefined ? undefined : 'all'),
    },
    context,
  );
  const { fit, title, units, used, output, converged } = prediction;
  if (!converged)
    throw new Refusal(
      fit.notes.find((note) => note.includes('not converged')) ?? 'The chains have not converged.',
    );
  const values = prediction.value.filter(Number.isFinite);
  const [least, median, greatest] = [0, 0.5, 1].map((p) => quantileOf(values, p));
  const byParameter = (suffix: string): Record<string, number> =>
    Object.fromEntries(fit.parameters.map(({ id }) => [id, fit.row[id + suffix] ?? NaN]));
  const report = {
    ...{
      files: contents.files,
      out,
      variable: contents.data.dataset.variable.name,
      preparation: contents.data.preparation,
    },
    ...{ method, model: fit.model, ...target, title, units, used, seed },
    predicted: { places: values.length, least, median, greatest },
    ...{ estimate: byParameter(''), lower: byParameter('_lower'), upper: byParameter('_upper') },
    ...output,
    area: prediction.area,
    warnings: [...contents.data.dataset.notes, ...outline.notes, ...fit.notes],
  };
  const content = predictionLayers(subjectOf(contents), prediction);
  return deliver(host, report, { columns: columnsIn(content) }, (format) =>
    writeLayers(content, format),
  );
}

export async function scoreOn(
  { context, contents: { data, files } }: Call,
  settings: ScoreSettings,
): Promise<ScoreReport> {
  const { methods, folds, quantile, seed = DEFAULT_SEED, steps, ...options } = settings;
  const order = {
    methods: methods && [...methods],
    folds,
    quantile,
    seed,
    steps,
    options: options as OptionValues,
  };
  const scores = await scoreMethods(data, order, context);
  return asPrinted({
    files,
    variable: data.dataset.variable.name,
    preparation: data.preparation,
    seed,
    ...scores,
    warnings: data.dataset.notes,
  });
}
