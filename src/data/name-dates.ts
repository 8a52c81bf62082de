/** The date in a name such as "chirps-v2.0.1981.03.tif" or "X2020.01.31", as far as it goes. */
export function dateWithin(name: string): string | undefined {
  const pattern =
    /(?<!\d)((?:18|19|20|21)\d\d)(?:[-_.]?(0[1-9]|1[0-2])(?:[-_.]?(0[1-9]|[12]\d|3[01]))?)?(?!\d)/;
  const parts = pattern.exec(name.slice(name.search(/[^/\\]*$/)));
  return parts?.slice(1).filter(Boolean).join('-');
}
