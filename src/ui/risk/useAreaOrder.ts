import type { AreaOrder } from '../../api/risk';
import type { RiskQuestion } from '../../results/risk';
import { DEFAULT_SETTINGS, type Settings } from '../../results/settings';
import { useFields, useInquiry } from '../state/store';

/** Undefined until there is an area, and while one is drawn. */
export function useAreaOrder(
  settings: Settings,
): (AreaOrder & Pick<RiskQuestion, 'area'>) | undefined {
  const [{ area, tail = {} }, { seed, sketch }] = [useInquiry(), useFields('seed', 'sketch')];
  // An area chooses its own model, so the map's choice must not ask the question again.
  const own = settings.auto ? { ...settings, model: DEFAULT_SETTINGS.model } : settings;
  return area && !sketch
    ? { settings: own, tail, seed, area: area === 'all' ? undefined : area }
    : undefined;
}
