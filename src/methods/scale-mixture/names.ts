/** What the descriptor and the code both need: the laws of the scale, and the usual threshold. */
export const USUAL_LEVEL = 0.8;
export const SCALE_MODELS = {
  'huser-wadsworth': 'Huser–Wadsworth',
  'huser-opitz-thibaud': 'Huser–Opitz–Thibaud',
} as const;

export type ScaleModel = keyof typeof SCALE_MODELS;
