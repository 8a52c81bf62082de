/** Chooses another method for the selection, and adds its fit to the table. The form is made from the method's schema. */
import { type ReactElement, useState } from 'react';
import { siteCount, sitesOf } from '../../data/dataset';
import { DEFAULT_METHOD, METHODS } from '../../methods';
import { isSecondOpinion, type Method } from '../../methods/method';
import { RESAMPLES } from '../../methods/neural';
import type { OptionValues } from '../../methods/options';
import { formatCount } from '../../pictures/format';
import { TOPICS } from '../../results/topics';
import { Select } from '../controls';
import { OptionField } from '../forms/OptionField';
import { askOpinion } from '../state/opinions';
import { type Source, useView, useFields, useStore } from '../state/store';

/** Each with the methods that it offers, and the words on its button. */
const SCOPES = {
  opinion: {
    offers: isSecondOpinion,
    action: 'Second opinion',
  },
  series: {
    offers: ({ seriesModel }: Method): boolean => Boolean(seriesModel),
    action: 'Fit the series',
  },
  joint: { offers: ({ joint }: Method): boolean => Boolean(joint), action: 'Fit these sites' },
};

interface Props {
  source: Source;
  /** `series` is for a place that has no spatial fit. */
  scope?: keyof typeof SCOPES;
  /** For the methods on a few sites. */
  sites?: number[];
}

export function MethodChoice({ source, scope = 'opinion', sites }: Props): ReactElement {
  const { kind, unit } = sitesOf(source);
  const [{ selection }, { method: wanted }] = [useView('selection'), useFields('method')];
  const offered: Method[] = METHODS.filter(
    (one) => one.layouts.includes(kind) && SCOPES[scope].offers(one),
  );
  // The first made the map, so another is likelier to be wanted.
  const method = offered.find(({ id }) => id === wanted) ?? offered[scope === 'opinion' ? 1 : 0];
  const needsSite = Boolean(method.seriesModel) && !selection && siteCount(source) > 1;
  const [byMethod, setByMethod] = useState<Partial<Record<string, OptionValues>>>({});
  const typed = byMethod[method.id] ?? {};
  const fields = Object.entries(method.options);
  const options = Object.fromEntries(fields.map(([name]) => [name, typed[name]]));
  return (
    <div className="row methods">
      {scope === 'opinion' && (
        <button onClick={() => askOpinion(DEFAULT_METHOD, { bootstrap: RESAMPLES.bare })}>
          Bootstrap ({formatCount(RESAMPLES.bare)} resamples)
        </button>
      )}
      <div className="method-choice">
        <Select
          label={scope === 'series' ? 'Method for the series' : 'Method'}
          value={method}
          options={offered.map((choice): [Method, string] => [choice, choice.name])}
          groupOf={({ topic }) => TOPICS[topic]}
          onChange={({ id }) => useStore.setState({ method: id })}
        />
        {fields.map(([name, spec]) => (
          <OptionField
            key={`${method.id} ${name}`}
            spec={spec}
            value={typed[name]}
            distanceUnit={kind === 'grid' ? 'cells' : unit}
            onChange={(value) =>
              setByMethod({ ...byMethod, [method.id]: { ...typed, [name]: value } })
            }
          />
        ))}
        <button disabled={needsSite} onClick={() => askOpinion(method, options, sites)}>
          {SCOPES[scope].action}
        </button>
        <p className="hint">
          {method.question}
          {needsSite && ' Select a site first.'}
        </p>
      </div>
    </div>
  );
}
