/** The kinds of data that the classifier tells apart. Saved maps hold indices into `CLASSES`. */

export const CLASSIFIED_MODELS = [
  'huser-wadsworth',
  'gaussian',
  'brown-resnick',
  'inverted-brown-resnick',
] as const;
export type ClassifiedModel = (typeof CLASSIFIED_MODELS)[number];

export const MODEL_CLASSES = [
  ...CLASSIFIED_MODELS,
  'huser-wadsworth.nugget',
  'gaussian.nugget',
] as const;
export type ModelClass = (typeof MODEL_CLASSES)[number];

/** In the order of the network's outputs. */
export const CLASSES = [...MODEL_CLASSES, 'noise', 'two-regimes', 'blocky'] as const;
export type DataClass = (typeof CLASSES)[number];
