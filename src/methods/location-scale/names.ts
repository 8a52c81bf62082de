/** What the descriptor and the code both need: the nine mixtures. */
export const MIXTURE_NAMES = {
  lm1: 'LM1, exponential location',
  lm2: 'LM2, asymmetric Laplace location',
  sm1: 'SM1, Laplace',
  sm2: 'SM2, gamma variance',
  sm3: 'SM3, Student',
  sm4: 'SM4, Laplace over gamma',
  sm5: 'SM5, generalised Pareto scale',
  lsm1: 'LSM1, Laplace with exponential location',
  lsm2: 'LSM2, Laplace with asymmetric Laplace location',
} as const;

export type MixtureId = keyof typeof MIXTURE_NAMES;
