/** A folder under src imports only from those before it here. The shells come last. */
const CORE = [
  'jobs',
  'math',
  'kernels',
  'data',
  'processes',
  'counts',
  'estimator',
  'training',
  'likelihood',
  'results',
  'sampling',
  'multivariate',
  'prediction',
  'regions',
  'simulation',
  'neural',
  'trials',
  'methods',
  'checks',
  'risk',
  'sharing',
  'pictures',
  'cartography',
  'figures',
  'api',
  'studies',
  'workers',
];
const NODE_SIDE = ['node', 'library', 'cli'];

/** A test may use anything, such as the api to run its method. */
const TESTS = '\\.test\\.ts$|^src/testing/';

const under = (folders) => `^src/(${folders.join('|')})/`;

const oneWay = (folder, allowed) => ({
  name: `${folder}-imports-one-way`,
  severity: 'error',
  from: { path: under([folder]), pathNot: TESTS },
  to: { path: '^src/', pathNot: under([...allowed, folder]) },
});

export default {
  forbidden: [
    ...CORE.map((folder, i) => oneWay(folder, CORE.slice(0, i))),
    oneWay('ui', CORE),
    ...NODE_SIDE.map((folder, i) => oneWay(folder, [...CORE, ...NODE_SIDE.slice(0, i)])),
    {
      name: 'only-node-side-knows-node',
      severity: 'error',
      from: { path: '^src/', pathNot: ['^src/(node|cli)/', '^src/library/node', TESTS] },
      to: { dependencyTypes: ['core'] },
    },
    {
      name: 'methods-are-reached-through-their-list',
      severity: 'error',
      from: { path: under(['sharing', 'api', 'workers', 'ui', ...NODE_SIDE]), pathNot: TESTS },
      to: { path: '^src/methods/[^/]+/', pathNot: '^src/methods/neural/index' },
    },
    {
      name: 'only-ui-knows-react',
      severity: 'error',
      from: { path: under([...CORE, ...NODE_SIDE]) },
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
