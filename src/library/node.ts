/** The package's entry in Node. */
import { fileURLToPath } from 'node:url';
import { makeFolder, requireWritable, sourceAt, writeWhole } from '../node/files';
import { keepWithin, usualMemory } from '../node/memory';
import { DEFAULT_THREADS, withPool } from '../node/pool';
import { nodeWeights } from '../node/weights';
import { clearWork, openJournal, openScratch } from '../node/work';
import { isAddress, sourceByAddress } from './host';
import { libraryOn } from './library';
import type { Library } from './types';

export { Refusal } from '../data/refusal';
export type { FigureOptions } from '../figures/options';
export type { FitReport } from '../api/fit-report';
export type {
  PredictSettings,
  ScoreReport,
  ScoreSettings,
  TailmapPrediction,
} from './predict-types';
export type {
  Area,
  CompareSettings,
  EventSettings,
  LevelSettings,
  RiskReport,
  RiskSettings,
  TailmapChanges,
  TailmapEvents,
  TailmapLevels,
} from './risk-types';
export type {
  DataInput,
  FitSettings,
  MapSettings,
  MergeOptions,
  OpenOptions,
  SimulateOptions,
  TailmapData,
  TailmapMap,
} from './types';

const library = libraryOn({
  weights: nodeWeights,
  sourceAt: (address, signal) =>
    isAddress(address)
      ? sourceByAddress(address, signal)
      : sourceAt(address instanceof URL ? fileURLToPath(address) : address),
  withThreads: (most = DEFAULT_THREADS, signal, work) =>
    withPool((pool) => work((threads) => pool.executorFor(Math.min(threads, most), signal))),
  disk: { requireWritable, makeFolder, writeWhole, openScratch, openJournal, clearWork },
  memory: { usual: usualMemory, keepWithin },
});

/** Reads data as `tailmap inspect` does. Several inputs are joined along time. */
export const open: Library['open'] = library.open;
/** One set of parameters for all the data: the object that `tailmap fit` prints. */
export const fit: Library['fit'] = library.fit;
/** An estimate at every pixel or station: the object that `tailmap map` prints, and the map itself. */
export const map: Library['map'] = library.map;
/** Return levels at every pixel or station, in the data's units. */
export const levels: Library['levels'] = library.levels;
/** How often an area is hit at once, and the return levels of its mean. */
export const risk: Library['risk'] = library.risk;
/** Simulated extreme events over an area. */
export const events: Library['events'] = library.events;
/** Where χ, reach and the return level differ between two periods by more than noise. */
export const compare: Library['compare'] = library.compare;
/** A quantile, a chance or one day's field where there is no gauge. */
export const predict: Library['predict'] = library.predict;
/** How well each method predicts at stations that are left out. */
export const score: Library['score'] = library.score;
/** Joins the parts of a map, as `tailmap merge` does. */
export const merge: Library['merge'] = library.merge;
/** Exactly simulated fields on 10 km cells. */
export const simulate: Library['simulate'] = library.simulate;
