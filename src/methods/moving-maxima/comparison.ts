/** The Bayes factor for clustering, and what it says on the scale of Kass and Raftery (1995). */
import type { SeriesFit } from './fit';
import type { Estimate } from './sampler';

export const logBayesFactor = ({ clustered, independent }: SeriesFit): Estimate => ({
  estimate: clustered.byFilter.estimate - independent.byFilter.estimate,
  standardError: Math.hypot(clustered.byFilter.standardError, independent.byFilter.standardError),
});

/** It claims only what would hold two standard errors nearer to no evidence. */
export function verdictOn({ estimate, standardError }: Estimate): string {
  const assured = Math.abs(estimate) - 2 * standardError;
  if (!(assured > 1)) return 'The data do not decide between clustered and independent maxima';
  const strength = assured > 5 ? 'very strong' : assured > 3 ? 'strong' : 'some';
  return `There is ${strength} evidence that the maxima ${estimate > 0 ? 'come in clusters' : 'are independent'}`;
}
