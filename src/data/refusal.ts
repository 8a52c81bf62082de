/** Input that cannot be used. The message is one sentence for the user, and names the cause. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
}

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

/** What the user is told of any error. */
export const sentenceFor = (error: unknown): string =>
  error instanceof Refusal ? error.message : `Tailmap failed unexpectedly: ${messageOf(error)}`;

/** Refuses a value outside [low, high], and NaN. */
export function requireBetween(name: string, value: number, low: number, high: number): void {
  if (!(value >= low && value <= high)) {
    throw new Refusal(`${name} must be between ${low} and ${high}, not ${value}.`);
  }
}

export function requireWhole(name: string, value: number, low: number, high: number): void {
  if (!(Number.isInteger(value) && value >= low && value <= high)) {
    throw new Refusal(`${name} must be a whole number from ${low} to ${high}, not ${value}.`);
  }
}
