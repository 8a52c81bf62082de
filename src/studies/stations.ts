/** The studies of the neural estimators for stations, on layouts that they have not seen. */
import type { Fields } from '../data/fields';
import type { MappableModel } from '../estimator/catalogue';
import { CLASSIFIED_MODELS, type ClassifiedModel } from '../estimator/classes';
import { unwatched } from '../jobs/checkpoint';
import { Random } from '../math/random';
import { onSites as pairwiseAtSites } from '../methods/pairwise/run';
import type { StationLoader } from '../neural/loading';
import { fitStations } from '../neural/stations';
import { type ModelId, PROCESSES, stationPrior, widePrior } from '../processes';
import { drawFromPrior, type Prior } from '../processes/prior';
import type { LaggedSites } from '../regions/stations';
import type { Fit } from '../results/fit';
import { DEFAULT_SETTINGS } from '../results/settings';
import { withTies } from '../training/nuisances';
import { STATION_VIOLATIONS, withGaps } from '../training/stations/designs';
import { type Scored, scoresOf, settingsAt, simulatedStations } from '../trials/stations';
import { shareOf, type StudyOptions } from '../trials/trial';
import { clearPrior } from './diagnostics';

/** Half have ties, and half gaps. A third are block maxima, and the rest are censored at 0.8 or 0.9. */
function testStations(
  model: ModelId,
  prior: Prior,
  random: Random,
): Omit<Scored, 'fit'> & { region: LaggedSites } {
  const width = Math.round(10 * 50 ** (random.uniform() ** 2));
  const count = Math.round(random.logUniform(30, Math.min(500, 15_000 / width)));
  const truth = drawFromPrior(prior, random);
  const region = simulatedStations(model, truth, width, count, random);
  const spoil = (fields: Fields, how: typeof withGaps): Fields =>
    random.uniform() < 0.5 ? how(fields, random) : fields;
  return {
    truth,
    region: { ...region, fields: [withTies, withGaps].reduce(spoil, region.fields) },
    settings: settingsAt(model, random.pick([0, 0.8, 0.9])),
  };
}

const rateOf = (fits: Fit[]): number =>
  shareOf(fits.filter(({ flags }) => flags.includes('misfit')).length, fits.length);

const likeliest = ({ row }: Fit): ClassifiedModel =>
  CLASSIFIED_MODELS.reduce((best, model) =>
    (row[`p_${model}`] ?? 0) > (row[`p_${best}`] ?? 0) ? model : best,
  );

/** The slower comparisons, with pairwise likelihood and under violations, take a quarter of the sets. */
export async function* stationStudy(
  model: MappableModel,
  load: StationLoader,
  { seed, sets, checkpoint }: StudyOptions,
): AsyncGenerator<object, void> {
  const [networks, prior, some] = [
    await load({ ...DEFAULT_SETTINGS, model }),
    stationPrior(model),
    Math.ceil(sets / 4),
  ];
  const neural: (Scored & { fit: Fit })[] = [];
  const [plain, pairwise]: Scored[][] = [[], []];
  for (let done = 0; done < sets; done++) {
    await checkpoint({ phase: `Testing on ${model} stations`, done, total: sets });
    const { truth, region, settings } = testStations(
      model,
      prior,
      new Random(seed, 'test', 'stations', model, done),
    );
    neural.push({ truth, settings, fit: await fitStations(region, settings, networks) });
  }
  const fits = neural.map(({ fit }) => fit);
  const chosen = Object.fromEntries(
    CLASSIFIED_MODELS.map((candidate) => [
      candidate,
      shareOf(fits.filter((fit) => likeliest(fit) === candidate).length, sets),
    ]),
  );
  yield { model, method: 'neural', ...scoresOf(prior, neural), falseAlarms: rateOf(fits), chosen };

  // Without a nugget, which pairwise likelihood does not fit.
  const shared = widePrior(model);
  for (let done = 0; done < some && PROCESSES[model].pairDensity; done++) {
    await checkpoint({ phase: `Comparing on ${model} stations`, done, total: some });
    const { truth, region, settings } = testStations(
      model,
      shared,
      new Random(seed, 'test', 'paired stations', model, done),
    );
    plain.push({ truth, settings, fit: await fitStations(region, settings, networks) });
    pairwise.push({
      truth,
      settings,
      fit: await pairwiseAtSites(region, {
        settings,
        options: {},
        checkpoint: unwatched,
      }),
    });
  }
  if (pairwise.length > 0)
    yield {
      model,
      method: 'pairwise',
      ...scoresOf(shared, pairwise),
      neural: scoresOf(shared, plain),
    };

  const broken = Object.entries(STATION_VIOLATIONS).map(([name, spoil]) => ({
    name,
    spoil,
    fits: [] as Fit[],
  }));
  for (let done = 0; done < some; done++) {
    const random = new Random(seed, 'test', 'broken stations', model, done);
    const region = simulatedStations(
      model,
      drawFromPrior(clearPrior(model), random),
      50,
      200,
      random,
    );
    for (const { spoil, fits: spoiled } of broken)
      spoiled.push(
        await fitStations(
          { ...region, fields: spoil(region.fields, region.points, random) },
          settingsAt(model, 0.8),
          networks,
        ),
      );
  }
  yield {
    model,
    check: 'power',
    sets: some,
    ...Object.fromEntries(broken.map((violation) => [violation.name, rateOf(violation.fits)])),
  };
}
