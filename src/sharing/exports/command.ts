/** The shell commands that repeat an analysis. */
import { CUSTOM } from '../../estimator/catalogue';
import type { Analysis } from '../../results/analysis';
import type { Parameter } from '../../results/results';
import { settingsInUse } from '../../results/settings';
import type { Simulation } from '../../simulation/settings';
import { parametersOf } from '../../simulation/simulate';
import type { Subject } from './record';

/** One word for a POSIX shell, whatever it holds. */
const quoted = (word: string): string =>
  /^[\w.,:=+/@%-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

/** So that no name is taken for a flag. */
const path = (name: string): string => quoted(name.startsWith('-') ? `./${name}` : name);

function valueText(value: unknown): string {
  if (typeof value !== 'object' || !value || Array.isArray(value)) return String(value);
  return Object.entries(value)
    .map(([name, entry]) => `${name}=${[entry].flat().join('+')}`)
    .join();
}

function flagsOf(values: object): string[] {
  return Object.entries(values).flatMap(([name, value]) => {
    const flag = `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
    if (value === undefined || value === false) return [];
    if (value === true) return flag;
    const text = valueText(value);
    return text ? `${flag}${text.startsWith('-') ? '=' : ' '}${quoted(text)}` : [];
  });
}

const SIMULATED_FILE = 'simulated.nc';

function simulateCommand({
  model,
  width,
  height,
  count,
  persistence,
  seed,
  west,
  east,
}: Simulation): string {
  const parameters = parametersOf(model).map(
    (name: Parameter) => [name, east ? [west[name], east[name]] : west[name]] as const,
  );
  const flags = {
    model,
    width,
    height,
    fields: count,
    ...Object.fromEntries(parameters),
    persistence,
    seed,
    out: SIMULATED_FILE,
  };
  return ['tailmap simulate', ...flagsOf(flags)].join(' ');
}

export interface Inputs {
  files: string[];
  /** Where the one file can be downloaded. */
  address?: string;
  estimatorFile?: string;
}

export function commandFor(
  { options, simulation }: Subject,
  { settings, bootstrap, map }: Analysis,
  { files, address, estimatorFile }: Inputs,
): string {
  const { model, prior, margins, nugget, tau, window, lag, neighbours, distance, steps } =
    settingsInUse(settings);
  const flags = {
    ...options,
    ...(prior === CUSTOM
      ? { estimator: estimatorFile }
      : { model, nugget, ...(prior === 'paper' && { prior, margins }) }),
    tau,
    window: map && window,
    lag,
    neighbours,
    distance,
    steps,
    bootstrap: bootstrap?.resamples,
    seed: bootstrap?.seed,
    out: map && (neighbours ? 'map.csv' : 'map.nc'),
  };
  const inputs = simulation ? [SIMULATED_FILE] : files.map(path);
  return [
    ...(simulation ? [simulateCommand(simulation)] : []),
    ...(address ? [`curl --fail --location --output ${inputs[0]} --url ${quoted(address)}`] : []),
    ['tailmap', map ? 'map' : 'fit', ...inputs, ...flagsOf(flags)].join(' '),
  ].join('\n');
}
