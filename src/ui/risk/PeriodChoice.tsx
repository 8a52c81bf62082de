import type { ReactElement } from 'react';
import { DEFAULT_PERIOD } from '../../results/levels';
import { isDate } from '../../data/dataset';
import { NumberInput } from '../controls';
import { changeInquiry, useInquiry, useStore } from '../state/store';

export function PeriodChoice(): ReactElement {
  const { period = DEFAULT_PERIOD, tail } = useInquiry();
  const dated = useStore(({ source }) => isDate(source?.times[0] ?? ''));
  return (
    <NumberInput
      label={`Return period (${dated || tail?.perYear ? 'years' : 'steps'})`}
      initial={period}
      follows
      onChange={(value) => Number.isFinite(value) && changeInquiry({ period: value })}
    />
  );
}
