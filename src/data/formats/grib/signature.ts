/** Apart from the reader, so that a file can be recognised without loading that. */

/** NUL, and the marks that start and end a bulletin and its lines. */
const IN_HEADERS = '\0\x01\x03\r\n';

/** `lead` has a character for each of a file's first bytes. */
export function isGrib(lead: string): boolean {
  const found = Array.from(lead.matchAll(/GRIB(?=.{3}(.))/gs)).find(([, edition]) =>
    '\x01\x02'.includes(edition),
  );
  if (!found) return false;
  // Fortran puts a record's length in four bytes, and a bulletin has a heading in plain text.
  const before = lead.slice(0, found.index);
  return (
    before.length === 4 ||
    [...before.replace(/[ -~]/g, '')].every((mark) => IN_HEADERS.includes(mark))
  );
}
