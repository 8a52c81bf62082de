/** A role for each column, as the menus show it, to and from the options that name columns by role. */
import type { ColumnRoles, SiteRoles, TableGuess } from '../../data/tables/options';

const KEYS = ['time', 'site', 'x', 'y', 'variable'] as const;

export type Role = (typeof KEYS)[number] | 'values' | 'ignore';
/** "also" adds a column to those of the site's id. */
export type RoleChoice = Role | 'also';

type Roles = Partial<ColumnRoles>;

function columnsIn(roles: Roles, role: Role, headings: string[]): string[] {
  return [roles[role] ?? []]
    .flat()
    .flatMap((name) => (headings.includes(name) ? name : name.split('+')))
    .filter(Boolean);
}

export function roleOf(
  heading: string,
  roles: Roles,
  headings: string[],
  values: string[] = [],
): Role {
  const has = (role: Role): boolean => columnsIn(roles, role, headings).includes(heading);
  const given = ([...KEYS, 'ignore', 'values'] as const).find(has);
  return given ?? (values.includes(heading) ? 'values' : 'ignore');
}

/** The user's roles after one more choice. A time may have several columns; other roles move. */
export function withRole(
  chosen: Roles,
  { roles: guessed, headings }: TableGuess,
  heading: string,
  choice: RoleChoice,
): Roles {
  const now = { ...guessed, ...chosen };
  const target = choice === 'also' ? 'site' : choice;
  const next: Record<string, string | string[]> = { ...chosen };
  for (const role of [...KEYS, 'values', 'ignore'] as const) {
    const before = columnsIn(now, role, headings);
    if (role !== target && !before.includes(heading)) continue;
    const isList = role === 'time' || role === 'values' || role === 'ignore';
    const kept = before.filter((other) => other !== heading && (role !== choice || isList));
    const added = role === 'values' ? [heading, ...kept] : [...kept, heading];
    const after = role === target ? added : kept;
    next[role] = isList ? after : after.join('+');
  }
  return next;
}

export function withSiteRole(
  chosen: Partial<SiteRoles>,
  guessed: SiteRoles,
  heading: string,
  choice: RoleChoice,
): Partial<SiteRoles> {
  const now = { ...guessed, ...chosen };
  const next = { ...chosen };
  for (const role of ['site', 'x', 'y'] as const) {
    const parts = now[role].split('+').filter(Boolean);
    if (role === choice) next[role] = heading;
    else if (role === 'site' && choice === 'also')
      next.site = [...new Set([...parts, heading])].join('+');
    else if (parts.includes(heading))
      next[role] = parts.filter((part) => part !== heading).join('+');
  }
  return next;
}
