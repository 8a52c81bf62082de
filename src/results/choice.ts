/** Which model `--model auto` chose, and why. neural/choice.ts chooses. */
import { MODEL_IDS, type ModelId, PROCESSES } from '../processes';

export interface ModelChoice {
  model: ModelId;
  /** For each candidate, the root mean square gap between its χ and the counts, weighted by their precision. None if there is too little to count. */
  gaps: Partial<Record<ModelId, number>>;
  /** How many windows they were compared in. */
  windows: number;
}

export function reasonFor({ model, gaps, windows }: ModelChoice): string {
  const [{ name }, own] = [PROCESSES[model], gaps[model]];
  const [rival] = MODEL_IDS.filter((id) => id !== model && id in gaps).sort(
    (a, b) => (gaps[a] ?? 0) - (gaps[b] ?? 0),
  );
  if (own === undefined)
    return `${name} was chosen as the safest model, since there are too few extremes to compare them.`;
  const [other, otherGap] = [PROCESSES[rival ?? model].name, gaps[rival] ?? NaN];
  const where = windows > 1 ? ` in ${windows} windows` : '';
  if (!(otherGap < own))
    return `${name} was chosen because its χ is nearest to the counted joint extremes${where}. It is typically ${own.toFixed(3)} from them${rival ? `, against ${otherGap.toFixed(3)} for ${other}` : ''}.`;
  return `${name} was chosen because no model is clearly nearer to the counted joint extremes${where}, and it is the safest. It is typically ${own.toFixed(3)} from them, and ${other} is ${otherGap.toFixed(3)}, a difference within their noise.`;
}

/** As a report gives it. */
export type ChoiceReport = Omit<ModelChoice, 'model'> & { reason: string };

export const reportChoice = (choice: ModelChoice): ChoiceReport => ({
  reason: reasonFor(choice),
  windows: choice.windows,
  gaps: choice.gaps,
});
