/** The studies that methods keep in their own folders, by the name of the file NAME.study.ts. */
import type { Weights } from '../neural/loading';
import type { StudyOptions } from '../trials/trial';

type Study = (options: StudyOptions, weights: Weights) => AsyncGenerator<object, void>;

const FILES = import.meta.glob<Study>('../methods/*/*.study.ts', { import: 'study' });

export const METHOD_STUDIES = new Map(
  Object.entries(FILES).map(([path, load]) => [path.replace(/^.*\/|\.study\.ts$/g, ''), load]),
);
