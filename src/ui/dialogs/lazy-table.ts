/** The preview of a table brings the coastlines' code, which the first screen does not need. */
import { lazy } from 'react';

export const TableDialog = lazy(async () => ({
  default: (await import('../tables/TableDialog')).TableDialog,
}));
