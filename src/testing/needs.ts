/** What some tests need besides this repository. They skip without it, except under CI. */
import { existsSync } from 'node:fs';

/** Whether to skip. Under CI it throws instead, so that nothing goes untested there unseen. */
export function lacking(what: string, present: unknown): boolean {
  if (!present && process.env.CI)
    throw new Error(`Under CI no test may skip, and ${what} is absent.`);
  return !present;
}

export const SHARED = '../shared/data';
export const NO_SHARED = `the real files in ${SHARED} are absent`;
export const lacksShared = (): boolean => lacking(SHARED, existsSync(SHARED));
