/** The flags that the commands in the data's units share. */
import { type Command, Option } from 'commander';
import { MAPPABLE_MODELS } from '../estimator/catalogue';
import { type Area, open, type TailmapData } from '../library/node';
import { DEFAULT_PERIOD, DISTRIBUTIONS } from '../results/levels';
import { AUTO, DEFAULT_SEED } from '../results/settings';
import { partFlags } from './data-options';
import {
  customEstimatorOption,
  modelOption,
  numbersParser,
  parseNumber,
  tauOption,
  stepsOption,
} from './options';
import { parseList } from './lists';

export const periodOption = (): Option =>
  new Option('--period <years>', 'the return period, which is in steps where there are no dates')
    .argParser(parseNumber)
    .default(DEFAULT_PERIOD);

export const withTailOptions = (command: Command): Command =>
  command
    .optionsGroup('Tails, which are otherwise chosen from the data:')
    .addOption(
      new Option(
        '--distribution <name>',
        'generalised Pareto for peaks, or GEV for yearly maxima',
      ).choices(DISTRIBUTIONS),
    )
    .option('--tail-tau <level>', 'the quantile that is each site’s threshold', parseNumber)
    .option('--run <steps>', 'how many steps below it end a cluster', parseNumber)
    .option(
      '--pool <size>',
      'the side of the window, or the number of stations, that share a shape; 1 for none',
      parseNumber,
    )
    .option('--per-year <steps>', 'how many steps make a year, in place of any dates', parseNumber)
    .optionsGroup('Options:');

export const withAreaOptions = (command: Command): Command =>
  command
    .addOption(
      new Option(
        '--area <file>',
        'GeoJSON or a shapefile, zipped or not (default: all the sites)',
      ).conflicts(['stations', 'at']),
    )
    .option('--feature <name>', 'one of that file’s features, by name or number')
    .addOption(
      new Option('--stations <ids>', 'or these stations').argParser(parseList).conflicts('at'),
    )
    .option('--at <x,y>', 'or the site nearest to this place', numbersParser(2, 2))
    .addOption(modelOption([AUTO, ...MAPPABLE_MODELS]).default(AUTO))
    .option('--nugget', 'allow for noise that is independent between cells')
    .addOption(customEstimatorOption())
    .addOption(tauOption())
    .addOption(stepsOption())
    .option('--seed <number>', 'the seed of the simulations', parseNumber, DEFAULT_SEED);

const areaOf = (file: unknown, stations: unknown, place: unknown): Area | string | undefined =>
  (stations ? { stations } : place ? { place } : file) as Area | string | undefined;

/** Opens the files, and gives the other flags as the library's options. */
export async function openFor(files: string[], command: Command): Promise<[TailmapData, object]> {
  const [reading, flags] = partFlags(command);
  const { area, stations, at, other, otherStations, otherAt, ...rest } = flags as Record<
    string,
    unknown
  >;
  return [
    await open(files, reading),
    { ...rest, area: areaOf(area, stations, at), other: areaOf(other, otherStations, otherAt) },
  ];
}
