import {
  appendFileSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { clearWork, openJournal, openScratch } from './work';

const top = mkdtempSync(join(tmpdir(), 'tailmap-'));
afterAll(() => rmSync(top, { recursive: true }));
const folderOf = (name, identity = 'data') => ({ path: join(top, name), identity });
const entriesOf = (journal) => [...journal.earlier()].map((entry) => [...entry]);

test.each([
  ['cut short', (path) => truncateSync(path, 50), [[1, 2]]],
  [
    'followed by rubbish',
    (path) => appendFileSync(path, new Uint8Array(99)),
    [
      [1, 2],
      [3, 4, 5],
    ],
  ],
])('a journal that is %s keeps its whole entries, and takes more', (name, damage, kept) => {
  const folder = folderOf(name);
  for (const entry of [
    [1, 2],
    [3, 4, 5],
  ])
    openJournal(folder, 'settings').add(Uint8Array.from(entry));
  damage(join(folder.path, readdirSync(folder.path)[0]));
  const journal = openJournal(folder, 'settings');
  expect(entriesOf(journal)).toEqual(kept);
  journal.add(Uint8Array.of(6));
  expect(entriesOf(journal)).toEqual([...kept, [6]]);
  expect([
    entriesOf(openJournal(folder, 'others')),
    entriesOf(openJournal({ ...folder, identity: 'changed' }, 'settings')),
  ]).toEqual([[], []]);
});

test('a long job’s scratch file is found again, but not for other data', () => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
  const scratch = openScratch(folderOf('long'), 'read', 8);
  scratch.write(4, Uint8Array.of(1, 2, 3, 4));
  clock.mockReturnValue(60_000);
  scratch.progress.note(7, false);
  clock.mockRestore();
  const [again, bytes] = [openScratch(folderOf('long'), 'read', 8), new Uint8Array(2)];
  again.read(5, bytes);
  expect([again.progress.done, ...bytes]).toEqual([7, 2, 3]);
  expect(openScratch(folderOf('long', 'changed'), 'read', 8).progress.done).toBe(0);
  expect(readdirSync(folderOf('long').path)).toHaveLength(1);
});

test('clearing leaves the user’s files, and a full disk is foreseen', () => {
  const folder = folderOf('shared');
  openJournal(folder, '').add(Uint8Array.of(1));
  writeFileSync(join(folder.path, 'notes.txt'), '');
  clearWork(folder.path);
  expect(readdirSync(folder.path)).toEqual(['notes.txt']);
  expect(() => openScratch(undefined, 'read', 1e18)).toThrow('GB of room');
});
