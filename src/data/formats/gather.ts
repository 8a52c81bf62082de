/** Opens each of the files that were given. */
import { about } from '../about';
import type { Container } from '../cf/container';
import type { ReadOptions } from '../options';
import type { ByteSource } from '../source';
import type { Sheet } from '../tables/table';
import { openContent } from './open';

/** Adds to `opened` as it goes, so that the caller can close them all, whatever happens. */
export async function openAll(
  sources: ByteSource[],
  options: ReadOptions,
  opened: Map<ByteSource, Container>,
): Promise<void> {
  const books = new Map<ByteSource, Sheet[]>();
  for (const source of sources) {
    const content = await about(source.name, () => openContent(source, options));
    if (Array.isArray(content)) books.set(source, content);
    else opened.set(source, content);
  }
  if (books.size > 0) await (await import('../tables/books')).openBooks(books, options, opened);
}
