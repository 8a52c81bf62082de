/** Results as JSON, so that the library's numbers are the command line's to the last digit. */

export function printed(result: object, digits: number = 8): string {
  const shorten = (_: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isInteger(value)
      ? Number(value.toPrecision(digits))
      : value;
  return JSON.stringify(result, shorten);
}

/** NaN becomes null, and what is undefined goes. */
export const asPrinted = <Result extends object>(result: Result): Result =>
  JSON.parse(printed(result)) as Result;
