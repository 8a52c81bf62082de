/** Lists of names, for notes and refusals. */

export const someOf = (names: string[], most: number = 3): string =>
  names
    .slice(0, most)
    .map((name) => `"${name}"`)
    .join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');
