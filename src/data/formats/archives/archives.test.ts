import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { crc32 as referenceCrc, gzipSync } from 'node:zlib';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, onTestFinished, test } from 'vitest';
import { requireWritable, sourceAt } from '../../../node/files';
import { cube } from '../../fixtures/cube';
import { sourceOf } from '../../fixtures/sources';
import { readDatasets } from '../../read';
import { crc32 } from './inflate';
import { expand } from './expand';
import { tarOf } from './tar';

const bytesOf = (name) => new Uint8Array(readFileSync(`src/data/fixtures/${name}`));
const read = (bytes, options) => readDatasets([sourceOf('download', bytes)], options);
const asBytes = (content) => (typeof content === 'string' ? strToU8(content) : content);
const zip = (files, level = 6) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, one]) => [name, asBytes(one)])), {
    level,
  });
const tar = async (files) =>
  new Uint8Array(
    await new Blob(
      tarOf(Object.entries(files).map(([name, one]) => [name, new Blob([one])])),
    ).arrayBuffer(),
  );

function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), 'tailmap-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    if (name.endsWith('/')) continue;
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

const [TIFF, ZARR] = [bytesOf('cube.tif'), bytesOf('cube.zarr.zip')];
const LONG = `${'é'.repeat(80)}/a.tif`;

test.each([
  ['gzip', () => gzipSync(TIFF)],
  [
    'gzip in two members',
    () => Buffer.concat([gzipSync(TIFF.subarray(0, 500)), gzipSync(TIFF.subarray(500))]),
  ],
  ['gzip that ends in an empty member', () => Buffer.concat([gzipSync(TIFF), gzipSync('')])],
  ['gzip stored within gzip', () => gzipSync(gzipSync(TIFF), { level: 0 })],
  ['a deflated zip', () => zip({ a: TIFF })],
  ['a stored zip', () => zip({ a: TIFF }, 0)],
  ['gzip in zip in zip', () => zip({ 'b/inner': zip({ a: gzipSync(TIFF) }) })],
  ['a zipped store in a tar', () => tar({ a: ZARR })],
  [
    'a store in a tar',
    () =>
      tar(
        Object.fromEntries(Object.entries(unzipSync(ZARR)).filter(([name]) => !name.endsWith('/'))),
      ),
  ],
  ['a long name in our own tar', () => tar({ [LONG]: TIFF })],
  ...['gnu.tar.gz', 'pax.tar.gz', 'ustar.tar.gz', 'zip64.zip'].map((name) => [
    name,
    () => bytesOf(`downloads/${name}`),
  ]),
])('%s gives the values inside', async (_, make) => {
  expect([...(await read(await make())).fields.values]).toEqual(cube());
});

test('members are named by their archive and their whole path', async () => {
  for (const style of ['gnu', 'pax', 'ustar'])
    expect((await read(bytesOf(`downloads/${style}.tar.gz`))).name).toBe(
      `download/${'année/'.repeat(18)}cube.nc`,
    );
  expect((await read(await tar({ [LONG]: TIFF }))).name).toBe(`download/${LONG}`);
  expect((await read(ZARR)).name).toBe('download');
});

test('names in the code page of DOS stay apart', async () => {
  const archive = Buffer.from(zip({ K1ln: 'a', K2ln: 'b' }, 0)).toString('latin1');
  const renamed = Buffer.from(
    archive.replaceAll('K1ln', 'K\x94ln').replaceAll('K2ln', 'K\x84ln'),
    'latin1',
  );
  const found = await expand([sourceOf('a', renamed)]);
  expect(found.map(({ source }) => source.name)).toEqual(['a/Käln', 'a/Köln']);
});

test('our checksum is zlib’s', () => {
  expect(crc32(TIFF.subarray(101), crc32(TIFF.subarray(0, 101), 0))).toBe(referenceCrc(TIFF));
});

test('a stored member is read in place, and a packed one only as far as needed', async () => {
  const noise = Uint8Array.from({ length: 3e6 }, (_, i) => Math.imul(i, i * 2654435761) >>> 24);
  for (const level of [0, 1]) {
    const archive = sourceOf('download', zip({ a: noise }, level));
    let bytesRead = 0;
    const counted = (at, length) => ((bytesRead += length), archive.read(at, length));
    const [{ source }] = await expand([{ ...archive, read: counted }]);
    expect(source.read(9, 5)).toEqual(noise.subarray(9, 14));
    expect(bytesRead).toBeLessThan(4e5);
    expect(source.read(2e6, 5)).toEqual(noise.subarray(2e6, 2e6 + 5));
  }
});

const SERIES = 'date,a,b\n2001-01-01,1,2\n2001-01-02,3,4\n2001-01-03,5,6\n';
const SITES = 'station,lon,lat\na,7,50\nb,8,51\n';

describe('what comes with the data', () => {
  test('is passed over beside grids, and named', async () => {
    const { fields, notes } = await read(
      zip({
        'a.tif': TIFF,
        'a.tif.ovr': bytesOf('cube-point.tif'),
        'a.tfw': '0.5\n0\n0\n-0.5\n10\n50.5\n',
        'a.stn.csv': SITES,
        'a.mat': bytesOf('downloads/old.mat'),
        'provenance.json': '{"a": 1}',
        '__MACOSX/._a.tif': 'x',
        '.DS_Store': 'x',
      }),
    );
    expect([...fields.values]).toEqual(cube());
    expect(notes).toEqual([
      'Passed over as not data: a.tfw, a.tif.ovr and provenance.json.',
      'Passed over as tables beside grids: a.stn.csv.',
      'Passed over as data of a format that is not read: a.mat.',
    ]);
  });

  test.each([
    [
      'Hinweise.txt',
      'Diese Daten wurden 2020 erhoben, geprüft und\nveröffentlicht. Alle Rechte bleiben vorbehalten.\n',
    ],
    ['说明.txt', '本数据集包含逐日降水。\n请注明来源。\n'],
    ['sums', `${'ab12'.repeat(8)}  values.csv\n${'cd34'.repeat(8)}  sites.csv\n`],
    [
      'Metadaten_Parameter.txt',
      'Id;Von;Bis;Einheit\n1;19370101;19860630;mm\n1;19860701;20000101;mm\n',
    ],
    ['columns.csv', 'name,meaning\na,Rain at a\nb,Rain at b\n'],
    ['guide.pdf', '%PDF-1.4\n1 0 obj\n2 0 obj\n'],
    ['about.html', '<!doctype html>\n1, 2\n3, 4\n'],
    ['picture.png', new Uint8Array(200)],
    ['nothing.csv', ''],
    ['guide.docx', zip({ '[Content_Types].xml': '<Types/>', 'word/media/a.tif': TIFF })],
  ])('is told from tables: %s', async (name, content) => {
    const { stations, notes } = await read(
      zip({ [name]: content, 'values.csv': SERIES, 'station_metadata.csv': SITES }),
    );
    expect([...stations.x]).toEqual([7, 8]);
    expect(notes).toContain(`Passed over as not data: ${name}.`);
  });

  test('is passed over among chosen files too, and refused alone', async () => {
    const others = [sourceOf('a.tif.xml', '<metadata/>'), sourceOf('README', 'Hello, world')];
    const { notes } = await readDatasets([sourceOf('a.tif', TIFF), ...others]);
    expect(notes).toEqual(['Passed over as not data: a.tif.xml and README.']);
    await expect(readDatasets([others[0]])).rejects.toThrow('only describes another file');
    await expect(read(zip({ README: 'Hello' }))).rejects.toThrow(
      'no data of a known format, only README',
    );
  });
});

test('an archive given as the table of sites stays one', async () => {
  for (const bytes of [gzipSync(SITES), zip({ a: gzipSync(SITES) })]) {
    const [{ source }] = await expand([{ ...sourceOf('sites', bytes), listsSites: true }]);
    expect(source.listsSites).toBe(true);
  }
});

describe('limits', () => {
  const ZEROS = new Uint8Array(3e6);
  const withWord = (bytes, at, value) => {
    const copy = Buffer.from(bytes);
    copy.writeUInt32LE(value, at);
    return copy;
  };
  /** Where the only member's entry in the directory begins. */
  const entryIn = (archive) => Buffer.from(archive).lastIndexOf('PK\x01\x02');

  test('a declared size over the limit is refused', async () => {
    const archive = zip({ a: ZEROS }, 0);
    const deflated = withWord(archive, entryIn(archive) + 8, 8 << 16);
    await expect(read(withWord(deflated, entryIn(archive) + 24, 2.1e9))).rejects.toThrow(
      'more than 2 GB',
    );
    const packed = gzipSync(ZEROS, { level: 0 });
    await expect(read(withWord(packed, packed.length - 4, 2.1e9))).rejects.toThrow(
      'more than 2 GB',
    );
  });

  test('so are gzip members that are over it together', async () => {
    await expect(read(Buffer.concat(new Array(700).fill(gzipSync(ZEROS))))).rejects.toThrow(
      'more than 2 GB',
    );
  });

  test('a header that understates the size is refused', async () => {
    const [archive, packed] = [zip({ a: ZEROS }), gzipSync(ZEROS)];
    for (const bytes of [
      withWord(archive, entryIn(archive) + 24, 999),
      withWord(packed, packed.length - 4, 999),
    ])
      await expect(read(bytes)).rejects.toThrow('more than its header says');
  });

  test('a wrong checksum is refused', async () => {
    const [archive, packed] = [zip({ a: TIFF }), gzipSync(TIFF)];
    for (const bytes of [
      withWord(archive, entryIn(archive) + 16, 1),
      withWord(packed, packed.length - 8, 1),
    ])
      await expect(read(bytes)).rejects.toThrow('damaged');
  });

  test('too many members, or archives nested too deep, are refused', async () => {
    const archive = Buffer.from(bytesOf('downloads/zip64.zip'));
    await expect(
      read(withWord(archive, archive.lastIndexOf('PK\x06\x06') + 32, 100_001)),
    ).rejects.toThrow('more than 100,000 files');
    await expect(
      read(Array.from({ length: 7 }).reduce((inner) => gzipSync(inner), TIFF)),
    ).rejects.toThrow('more than 6 archives');
  });
});

test.each([
  ['bzip2.zip', 'compressed with bzip2'],
  ['old.mat', 'a MATLAB file'],
  ['gzip.rds', 'an R data file'],
  ['text.rds', 'an R data file'],
  ['gzip.RData', 'an R data file'],
  ['xz.rds', 'compressed with xz'],
  ['bzip2.RData', 'compressed with bzip2'],
])('%s is named by its content', async (name, reason) => {
  await expect(read(bytesOf(`downloads/${name}`))).rejects.toThrow(reason);
});

test.each([
  ['a.rds', bytesOf('downloads/xz.rds'), 'an R data file'],
  ['a.RData', bytesOf('downloads/bzip2.RData'), 'an R data file'],
  ['a.txt', '* Rain\ndset ^a.dat\nundef -99\nxdef 4 linear 0 1\n', 'a GrADS descriptor'],
  ['a', Buffer.from('377abcaf271c0004', 'hex'), 'a 7z archive'],
  ['a', 'Rar!\x1a\x07\x01\0', 'a rar archive'],
  [
    'a.zip',
    zip({ README: 'Hello', a: bytesOf('downloads/old.mat') }),
    'a.zip/a cannot be read: it is a MATLAB',
  ],
])('%s is named as %#', async (name, content, reason) => {
  await expect(readDatasets([sourceOf(name, content)])).rejects.toThrow(reason);
});

describe('a folder', () => {
  test('may be a Zarr store, or hold one', async () => {
    const store = Object.entries(unzipSync(ZARR));
    const folder = folderWith({ ...Object.fromEntries(store), 'README.md': 'Hello' });
    for (const path of [folder, `${folder}/cube.zarr/`])
      expect([...(await readDatasets([sourceAt(path)])).fields.values]).toEqual(cube());
  });

  test('is searched to any depth, but not round a loop', async () => {
    const folder = folderWith({ '2001/01/a.gz': gzipSync(TIFF) });
    symlinkSync(folder, join(folder, '2001/again'));
    const { name, fields } = await readDatasets([sourceAt(folder)]);
    expect([name, [...fields.values]]).toEqual([`${folder}/2001/01/a.gz`, cube()]);
  });

  test('has its files protected from results', async () => {
    const folder = folderWith({ 'a.tif': TIFF });
    await expect(requireWritable(join(folder, 'a.tif'), [folder])).rejects.toThrow('input files');
    await expect(requireWritable(join(folder, 'b.tif'), [folder])).resolves.toBeUndefined();
  });

  test('has the sidecars of a raster that is named alone', async () => {
    const folder = folderWith(unzipSync(bytesOf('downloads/bil.zip')));
    const { fields, grid } = await readDatasets([sourceAt(join(folder, 'v_2001-02-01.bil'))]);
    expect([[...fields.values], grid.geographic]).toEqual([cube([1]), true]);
  });
});
