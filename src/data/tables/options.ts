/** How to read a table, where its content does not tell. */

/** The headings of a table's columns. An empty one means that the table has no such column. */
export interface ColumnRoles {
  /** A date, a date and a time of day, or a year with its month, day and hour. */
  time: string[];
  site: string;
  x: string;
  y: string;
}

export interface TableOptions {
  columns?: Partial<ColumnRoles>;
  dateOrder?: 'dmy' | 'mdy';
  decimal?: 'point' | 'comma';
  layout?: 'grid' | 'stations';
  sheet?: string;
  encoding?: string;
}

/** What was made of a table's columns, for the user to check. */
export interface TableGuess {
  headings: string[];
  roles: ColumnRoles;
  sheets: string[];
}
