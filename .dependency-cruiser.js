/** A folder under src imports only from those before it here. The two shells come last. */
const CORE = [
  'math',
  'kernels',
  'data',
  'processes',
  'estimator',
  'training',
  'likelihood',
  'analysis',
  'workers',
];

const under = (folders) => `^src/(${folders.join('|')})/`;

const oneWay = (folder, allowed) => ({
  name: `${folder}-imports-one-way`,
  severity: 'error',
  from: { path: under([folder]) },
  to: { path: '^src/', pathNot: under([...allowed, folder]) },
});

export default {
  forbidden: [
    ...CORE.map((folder, i) => oneWay(folder, CORE.slice(0, i))),
    oneWay('ui', CORE),
    oneWay('cli', CORE),
    {
      name: 'only-cli-knows-node',
      severity: 'error',
      from: { path: '^src/', pathNot: ['^src/cli/', '\\.test\\.ts$'] },
      to: { dependencyTypes: ['core'] },
    },
    {
      name: 'only-ui-knows-react',
      severity: 'error',
      from: { path: under([...CORE, 'cli']) },
      to: { path: 'node_modules/(react|zustand|@deck\\.gl|@types/react)' },
    },
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
  ],
  options: { doNotFollow: { path: 'node_modules' }, tsPreCompilationDeps: true },
};
