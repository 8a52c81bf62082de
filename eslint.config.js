import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import tseslint from 'typescript-eslint';

const TESTS = ['**/*.test.ts', 'e2e/**'];
const HOST_GLOBALS = ['window', 'document', 'localStorage', 'process', 'Buffer'];

export default defineConfig(
  globalIgnores(['dist', '.training', 'test-results']),
  js.configs.recommended,
  tseslint.configs.strict,
  {
    files: ['src/**/*.{ts,tsx}'],
    ignores: TESTS,
    extends: [tseslint.configs.recommendedTypeCheckedOnly, reactHooks.configs.flat.recommended],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': 'error',
      '@typescript-eslint/switch-exhaustiveness-check': 'error',
      eqeqeq: 'error',
    },
  },
  {
    // In AssemblyScript a type assertion converts between number types, and enums are plain integers.
    files: ['src/kernels/assembly/**/*.ts'],
    rules: {
      '@typescript-eslint/no-unnecessary-type-assertion': 'off',
      '@typescript-eslint/no-unsafe-enum-comparison': 'off',
    },
  },
  {
    // Only the shells know their host.
    files: ['src/**/*.ts'],
    ignores: ['src/ui/**', 'src/cli/**', 'src/node/**', 'src/testing/**', ...TESTS],
    rules: { 'no-restricted-globals': ['error', ...HOST_GLOBALS] },
  },
);
