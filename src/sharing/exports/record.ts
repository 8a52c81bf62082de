/** What every export says about where it came from. */
import { version } from '../../../package.json';
import type { Layout, VariableInfo } from '../../data/dataset';
import { type DataOptions, describeOptions } from '../../data/options';
import type { Analysis, MapAnalysis } from '../../results/analysis';
import { INTERVAL_METHODS } from '../../results/row';
import { settingsInUse } from '../../results/settings';
import type { Simulation } from '../../simulation/settings';

export type Subject = Layout & {
  name: string;
  variable: VariableInfo;
  times: string[];
  options: DataOptions;
  simulation?: Simulation;
};

export type MapExport = Subject & {
  analysis: MapAnalysis;
  seed: number;
};

export type GridExport = Extract<MapExport, { grid: unknown }>;

export const SOFTWARE = `Tailmap ${version}`;

/** The bootstrap's seed if there was one, else the simulation's, else the one that is set. */
export const seedOf = ({ analysis, simulation, seed }: MapExport): number =>
  analysis.bootstrap?.seed ?? simulation?.seed ?? seed;

const NAMED_SETTINGS = [
  'model',
  'auto',
  'prior',
  'margins',
  'nugget',
  'tau',
  'window',
  'lag',
  'neighbours',
  'distance',
  'level',
  'steps',
] as const;

/** As in "model gaussian; prior wide; …". */
export function describeSettings({
  settings,
  weights,
  bootstrap,
}: Pick<Analysis, 'settings' | 'weights' | 'bootstrap'>): string {
  const inUse = settingsInUse(settings);
  return describeOptions({
    ...Object.fromEntries(NAMED_SETTINGS.map((name) => [name, inUse[name]])),
    resamples: bootstrap?.resamples,
    weights,
  });
}

/** For the formats that have attributes. */
export function attributesOf(exported: MapExport): Record<string, string> {
  const { name, variable, options, simulation, analysis } = exported;
  return {
    title: `Extremal dependence of ${variable.label}`,
    source: SOFTWARE,
    input: name,
    variable: variable.name,
    preparation: JSON.stringify(options),
    ...(simulation && { simulation: JSON.stringify(simulation) }),
    settings: JSON.stringify({ ...analysis.settings, resamples: analysis.bootstrap?.resamples }),
    prior: JSON.stringify(analysis.prior),
    weights: analysis.weights,
    seed: String(seedOf(exported)),
    intervals: INTERVAL_METHODS[analysis.map.intervals],
  };
}
