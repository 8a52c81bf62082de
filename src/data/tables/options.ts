/** How to read a table, where its content does not tell. */

/**
 * The headings of a table's columns, or "column 3" for the third. An empty one means that the table
 * has no such column. An id or a coordinate in several columns has "+" between their headings.
 */
export interface ColumnRoles {
  /** A date, a date and a time of day, or a year with its month, day and hour. */
  time: string[];
  site: string;
  x: string;
  y: string;
  /** The column that says which variable each row is about. */
  variable?: string;
  /** Columns that hold values, whatever they look like. */
  values?: string[];
  ignore?: string[];
}

export type SiteRoles = Pick<ColumnRoles, 'site' | 'x' | 'y'>;

/** What tells one column of values from the next. */
export const ACROSS = ['variables', 'sites', 'times'] as const;
export type Across = (typeof ACROSS)[number];

/** Those with names. Any single character will do too. */
export const SEPARATORS = {
  tab: '\t',
  semicolon: ';',
  bar: '|',
  comma: ',',
  spaces: ' ',
  fixed: 'fixed',
};

export interface TableOptions {
  columns?: Partial<ColumnRoles>;
  across?: Across;
  /** The line of the headings, from 1, or 0 if there are none. */
  headingLine?: number;
  /** "comma", "semicolon", "tab", "bar", "spaces", "fixed" for aligned columns, or a character. */
  separator?: string;
  dateOrder?: 'dmy' | 'mdy';
  decimal?: 'point' | 'comma';
  layout?: 'grid' | 'stations';
  sheet?: string;
  encoding?: string;
  /** The name of the file or sheet that lists the sites, among those that are opened. */
  siteTable?: string;
  siteColumns?: Partial<SiteRoles>;
  siteHeadingLine?: number;
  siteSeparator?: string;
}

/** The top left corner of a table. */
export interface Excerpt {
  name: string;
  /** One for each column shown, by which options can name it. */
  headings: string[];
  /** Of the whole table. */
  width: number;
  headingLine: number;
  /** The lines just above the data, and then the first rows. */
  rows: { line: number; cells: string[]; isData: boolean }[];
  /** Only text has one. */
  separator?: string;
}

/** What was made of a table's columns, for the user to check. */
export interface TableGuess extends Excerpt {
  roles: ColumnRoles;
  /** Those of `headings` that are read as values. */
  values: string[];
  across?: Across;
  sheets: string[];
  /** Every file and sheet that could be named as the table of sites. */
  tables: string[];
  sites?: Excerpt & { roles: SiteRoles };
  /** Whether nothing had to be chosen or passed over. */
  plain: boolean;
}
