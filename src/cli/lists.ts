/** Flags that hold several values. */
import { InvalidArgumentError } from 'commander';

export const parseList = (text: string): string[] => text.split(',').map((item) => item.trim());

export function parsePairs(
  text: string,
  earlier: Record<string, string> = {},
): Record<string, string> {
  const pairs = parseList(text).map((pair) => /^([^=]+)=(.*)$/.exec(pair));
  if (pairs.includes(null))
    throw new InvalidArgumentError('It must be NAME=VALUE, or several with commas between.');
  return {
    ...earlier,
    ...Object.fromEntries(pairs.map((pair) => [pair?.[1] ?? '', pair?.[2] ?? ''])),
  };
}
