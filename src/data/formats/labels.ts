/** Which text names the places along a dimension, where a file has several. */
import { baseName, type Attributes, type Container } from '../cf/container';

export interface TextVariable {
  name: string;
  /** Empty for a single text. */
  dimension: string;
  attributes: Attributes;
  read: () => string[];
}

/** For a file of one station, in order of preference. */
const STATION_NAMES = [
  /^(station|site|gauge|stn|platform|location)_?(id|code|number|no)$/i,
  /^(station|site|gauge|stn|platform|location)_?(name)?$/i,
];

const isId = ({ attributes }: TextVariable): boolean => {
  const role = attributes.get('cf_role');
  return typeof role === 'string' && role.trim().toLowerCase() === 'timeseries_id';
};

const isDistinct = ({ read }: TextVariable): boolean => {
  const texts = read();
  return new Set(texts).size === texts.length;
};

export const labelsFrom =
  (texts: TextVariable[]): NonNullable<Container['labels']> =>
  (dimension) => {
    const along = texts.filter((text) => text.dimension === dimension);
    const others = (): TextVariable | undefined =>
      dimension
        ? (along.find(({ name }) => name === dimension) ?? along.find(isDistinct) ?? along.at(0))
        : STATION_NAMES.flatMap((pattern) =>
            along.filter(({ name }) => pattern.test(baseName(name))),
          ).at(0);
    return (along.find(isId) ?? others())?.read();
  };
