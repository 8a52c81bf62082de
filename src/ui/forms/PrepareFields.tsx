import type { ReactElement } from 'react';
import type { VariableInfo } from '../../data/dataset';
import { Checkbox, Select, TextInput } from '../controls';
import { type Draft, listFrom } from './OptionsForm';

const numberFrom = (text: string | undefined): number | undefined =>
  text === undefined ? undefined : Number(text);

/** u100 and v100, UWND and VWND, eastward_wind and northward_wind: the likely pair comes first. */
function componentsIn(names: string[]): string[] {
  const partnerOf = (name: string): string =>
    name.replace(/eastward|u|U/, (part) => ({ u: 'v', U: 'V' })[part] ?? 'northward');
  const u = names.find((name) => partnerOf(name) !== name && names.includes(partnerOf(name)));
  return u ? [u, partnerOf(u)] : names.slice(0, 2);
}

/** A sum starts with this many of the variables. */
const MOST_TERMS = 8;

/** A variable without a weight is left out. */
function SumFields({
  sum,
  names,
  onChange,
}: {
  sum: Record<string, number>;
  names: string[];
  onChange: (sum: Record<string, number>) => void;
}): ReactElement {
  function weigh(name: string, text: string | undefined): void {
    const others = Object.entries(sum).filter(([other]) => other !== name);
    onChange(
      Object.fromEntries(
        text ? [...others, [name, Number(text.replace('−', '-').replace(',', '.'))]] : others,
      ),
    );
  }
  return (
    <div className="weights">
      {names.map((name) => (
        <TextInput
          key={name}
          label={name}
          example="left out"
          initial={name in sum ? String(sum[name]) : undefined}
          onChange={(text) => weigh(name, text)}
        />
      ))}
    </div>
  );
}

export function PrepareFields({
  options,
  change,
  variables,
}: Draft & { variables: VariableInfo[] }): ReactElement {
  const names = variables.map(({ name }) => name);
  const { speed, sum, blockMaxima } = options;
  return (
    <>
      {names.length > 1 && (
        <Checkbox
          label="Speed from two components"
          checked={Boolean(speed)}
          onChange={(on) => change({ speed: on ? componentsIn(names) : undefined, sum: undefined })}
        />
      )}
      {speed && (
        <div className="columns">
          {['Eastward', 'Northward'].map((label, k) => (
            <Select
              key={label}
              label={label}
              value={speed[k]}
              options={names.map((name) => [name, name])}
              onChange={(name) => change({ speed: speed.with(k, name) })}
            />
          ))}
        </div>
      )}
      {names.length > 1 && (
        <Checkbox
          label="Weighted sum of variables"
          checked={Boolean(sum)}
          onChange={(on) =>
            change({
              sum: on
                ? Object.fromEntries(names.slice(0, MOST_TERMS).map((name) => [name, 1]))
                : undefined,
              speed: undefined,
              variable: undefined,
            })
          }
        />
      )}
      {sum && (
        <SumFields sum={sum} names={names} onChange={(weights) => change({ sum: weights })} />
      )}
      <Checkbox
        label="Take differences of running totals"
        checked={Boolean(options.differences)}
        onChange={(differences) => change({ differences })}
      />
      <Checkbox
        label="Remove the seasonal cycle"
        checked={Boolean(options.deseasonalise)}
        onChange={(deseasonalise) => change({ deseasonalise, seasonalRanks: undefined })}
      />
      <Checkbox
        label="Rank by season (for rain, or a seasonal spread)"
        checked={Boolean(options.seasonalRanks)}
        onChange={(seasonalRanks) => change({ seasonalRanks, deseasonalise: undefined })}
      />
      <Checkbox
        label="Remove the trend"
        checked={Boolean(options.detrend)}
        onChange={(detrend) => change({ detrend })}
      />
      <Checkbox
        label="Lower tail (drought, cold)"
        checked={Boolean(options.lowerTail)}
        onChange={(lowerTail) => change({ lowerTail })}
      />
      <div className="columns">
        <TextInput
          label="Block maxima"
          example="month, year, 24"
          initial={blockMaxima?.toString()}
          onChange={(text) =>
            change({ blockMaxima: text === 'month' || text === 'year' ? text : numberFrom(text) })
          }
        />
        <TextInput
          label="Keep one field in"
          initial={options.thin?.toString()}
          onChange={(text) => change({ thin: numberFrom(text) })}
        />
      </div>
      <div className="columns">
        <TextInput
          label="Coarsen by"
          example="cells"
          initial={options.coarsen?.toString()}
          onChange={(text) => change({ coarsen: numberFrom(text) })}
        />
        <TextInput
          label="Other cycle"
          example="steps"
          initial={options.seasonLength?.toString()}
          onChange={(text) => change({ seasonLength: numberFrom(text) })}
        />
      </div>
      <Select
        label="Coordinates"
        value={options.coordinates}
        options={[
          [undefined, 'as the file says'],
          ['degrees', 'longitude and latitude'],
          ['plane', 'on a plane'],
        ]}
        onChange={(coordinates) => change({ coordinates })}
      />
      <MissingField options={options} change={change} />
    </>
  );
}

export function MissingField({ options, change }: Draft): ReactElement {
  return (
    <TextInput
      label="Also treat as missing"
      example="-9999, T"
      initial={options.missing?.join(', ')}
      onChange={(text) => change({ missing: listFrom(text) })}
    />
  );
}
