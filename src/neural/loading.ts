/** The trained networks that an analysis needs, loaded on demand and kept. */
import type { LayoutKind } from '../data/dataset';
import { digestOf } from '../data/digest';
import { Refusal } from '../data/refusal';
import {
  CUSTOM,
  DEFAULT_ESTIMATOR,
  type EstimatorId,
  nameOf,
  requireInCatalogue,
} from '../estimator/catalogue';
import { type Cnn, isCnn } from '../estimator/cnn/cnn';
import { canDiagnose, type Diagnostics } from '../estimator/diagnostics';
import type { Estimator } from '../estimator/estimator';
import { type EstimatorFile, safetensorsIn, layoutServedBy } from '../estimator/file';
import {
  type StationEstimator,
  STATION_DIAGNOSTICS_NAME,
  stationNameOf,
} from '../estimator/stations/estimator';
import type { Psi } from '../estimator/summary';
import {
  readDiagnostics,
  readEstimator,
  readStationDiagnostics,
  readStationEstimator,
} from '../estimator/weights';

export interface Networks {
  estimator: Estimator;
  /** Absent where the classifier does not serve the estimator, or is not wanted. */
  diagnostics?: Diagnostics;
}

/** What can make a map or a fit of a grid. */
export type GridNetworks = Networks | { estimator: Cnn; diagnostics?: undefined };

export const hasPosterior = (networks: GridNetworks): networks is Networks =>
  !isCnn(networks.estimator);

/** `what` is the subject of a sentence. */
export const noPosteriorFor = (what: string): Refusal =>
  new Refusal(`${what} needs a posterior, which the paper’s CNN does not give (--estimator).`);

export function withPosterior<Given extends GridNetworks>(
  networks: Given,
  what: string,
): Given & Networks {
  if (hasPosterior(networks)) return networks;
  throw noPosteriorFor(what);
}

export interface StationNetworks {
  estimator: StationEstimator;
  diagnostics?: Diagnostics;
}

export interface LoadedEstimator extends Networks {
  /** The start of the SHA-256 of the estimator's file, and after a hyphen of the classifier's. */
  weights: string;
}

export type LoadedGrid = GridNetworks & Pick<LoadedEstimator, 'weights'>;

/** `custom` is needed for the custom prior, and ignored under the others. */
export interface EstimatorLoader {
  (id: EstimatorId): Promise<LoadedEstimator>;
  (id: EstimatorId, custom: EstimatorFile | undefined): Promise<LoadedGrid>;
}

export const DIAGNOSTICS_NAME = 'diagnostics';

interface Loaded<Content> {
  content: Content;
  digest: string;
}

const samePsi = (a: Psi, b: Psi): boolean => JSON.stringify(a) === JSON.stringify(b);

/** Gives the content of a file in models/. */
type ReadText = (file: string) => Promise<string>;

function remembered<Content>(
  readText: ReadText,
  parse: (file: string, text: string) => Content,
): (name: string) => Promise<Loaded<Content>> {
  const loaded = new Map<string, Loaded<Content>>();
  return async (name) => {
    const known = loaded.get(name);
    if (known) return known;
    const text = await readText(`${name}.json`);
    const fresh = { content: parse(`${name}.json`, text), digest: digestOf(text) };
    loaded.set(name, fresh);
    return fresh;
  };
}

const identityOf = (estimator: string, classifier?: string): string =>
  estimator.slice(0, 12) + (classifier ? `-${classifier.slice(0, 6)}` : '');

function required(custom: EstimatorFile | undefined): EstimatorFile {
  if (custom) return custom;
  throw new Refusal('This analysis needs its own estimator file, so open that first.');
}

function requireLayout(file: EstimatorFile, wanted: LayoutKind): void {
  if ((layoutServedBy(file) ?? wanted) === wanted) return;
  const [made, given] = wanted === 'grid' ? ['stations', 'a grid'] : ['grids', 'stations'];
  throw new Refusal(
    `${file.name} is an estimator for ${made}, and the data are ${given} (--estimator).`,
  );
}

/** `custom` is needed for the custom prior, and ignored under the others. */
export type StationLoader = (
  id: EstimatorId,
  custom?: EstimatorFile,
) => Promise<StationNetworks & { weights: string }>;

function stationLoader(readText: ReadText): StationLoader {
  const loadEstimator = remembered(readText, readStationEstimator);
  const loadDiagnostics = remembered(readText, readStationDiagnostics);
  function readCustom(file: EstimatorFile): Loaded<StationEstimator> {
    requireLayout(file, 'stations');
    return { content: readStationEstimator(file.name, file.text), digest: digestOf(file.text) };
  }
  return async (id, custom) => {
    const estimator =
      id.prior === CUSTOM ? readCustom(required(custom)) : await loadEstimator(stationNameOf(id));
    const classifier = canDiagnose(estimator.content)
      ? await loadDiagnostics(STATION_DIAGNOSTICS_NAME)
      : undefined;
    return {
      estimator: estimator.content,
      diagnostics: classifier?.content,
      weights: identityOf(estimator.digest, classifier?.digest),
    };
  };
}

function estimatorLoader(readText: ReadText): EstimatorLoader {
  const [loadEstimator, loadDiagnostics] = [
    remembered(readText, readEstimator),
    remembered(readText, readDiagnostics),
  ];

  async function complete(
    { content, digest }: Loaded<Estimator>,
    classified: boolean,
  ): Promise<LoadedEstimator> {
    const classifier =
      classified && canDiagnose(content) ? await loadDiagnostics(DIAGNOSTICS_NAME) : undefined;
    const weights = identityOf(digest, classifier?.digest);
    return { estimator: content, diagnostics: classifier?.content, weights };
  }

  async function loadCustom(file: EstimatorFile): Promise<LoadedGrid> {
    requireLayout(file, 'grid');
    const bytes = safetensorsIn(file);
    if (bytes)
      return {
        estimator: (await import('../estimator/cnn/read')).readCnn(file.name, bytes),
        weights: identityOf(digestOf(bytes)),
      };
    const content = readEstimator(file.name, file.text);
    // The classifier can read only the summary that it was trained on.
    return complete(
      { content, digest: digestOf(file.text) },
      samePsi(content.psi, (await loadEstimator(nameOf(DEFAULT_ESTIMATOR))).content.psi),
    );
  }

  let lastCustom: { text: string; networks: LoadedGrid } | undefined;
  async function load(id: EstimatorId, custom?: EstimatorFile): Promise<LoadedGrid> {
    if (id.prior !== CUSTOM) {
      requireInCatalogue(id);
      return complete(await loadEstimator(nameOf(id)), true);
    }
    const file = required(custom);
    if (lastCustom?.text !== file.text)
      lastCustom = { text: file.text, networks: await loadCustom(file) };
    return lastCustom.networks;
  }
  // Only a file can bring a CNN.
  return load as EstimatorLoader;
}

export interface Weights {
  grid: EstimatorLoader;
  stations: StationLoader;
}

export const weightsFrom = (readText: ReadText): Weights => ({
  grid: estimatorLoader(readText),
  stations: stationLoader(readText),
});

/** The networks for data of either kind. */
export const networksFor = (
  weights: Weights,
  layout: LayoutKind,
  id: EstimatorId,
  custom: EstimatorFile | undefined,
): ReturnType<StationLoader> | Promise<LoadedGrid> =>
  layout === 'grid' ? weights.grid(id, custom) : weights.stations(id, custom);
