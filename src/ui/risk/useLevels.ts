/** Keeps the store's return levels in step with what is asked, while they are wanted. */
import { useEffect } from 'react';
import { DEFAULT_PERIOD, type LevelMap } from '../../results/levels';
import { type Answer, useAnswer } from '../state/answers';
import { useFields, useInquiry, useStore } from '../state/store';

/** The answer is the first period's, once all are there. */
export function useLevels(wanted: boolean): Answer<LevelMap> {
  const [{ settings, comparison }, { period = DEFAULT_PERIOD, tail = {} }] = [
    useFields('settings', 'comparison'),
    useInquiry(),
  ];
  const first = useAnswer('levels', wanted ? { period, tail, steps: settings.steps } : undefined);
  const steps = comparison && 'steps' in comparison ? comparison.steps : undefined;
  const second = useAnswer(
    'levels',
    steps && first.output && { period, tail: first.output.settings, steps },
  );
  const [before, after] = [first.output, second.output];
  useEffect(() => {
    useStore.setState({ levels: before && (after ? [before, after] : [before]) });
  }, [before, after]);
  return steps && before && !after ? second : first;
}
