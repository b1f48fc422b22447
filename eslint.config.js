import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** From the top down. A folder may import those in later rows, and `machines/`. */
const layers = [
  ['cli', 'launch'],
  ['scenarios'],
  ['viewer'],
  ['stress', 'scale', 'diagnose'],
  ['report', 'trace', 'inspect'],
  ['engine'],
  ['check', 'kernels'],
  ['services'],
  ['guest'],
  ['hardware'],
  ['actors'],
  ['input'],
];

function forbid(files, folders, message) {
  const pattern = { regex: `^(\\.\\./)+(${folders.join('|')})(/|\\.js$)`, message };
  return { files, rules: { 'no-restricted-imports': ['error', { patterns: [pattern] }] } };
}

const importDirection = layers.flatMap((row, depth) =>
  row.map((folder) => {
    const above = layers.slice(0, depth + 1).flat();
    const forbidden = above.filter((other) => other !== folder);
    return forbid([`src/${folder}/**`], forbidden, `${folder}/ may import only the layers below it.`);
  }),
);

export default typescript.config(
  { ignores: ['dist', '**/fixtures'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts', 'machines/**/*.ts', 'workers/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/consistent-type-imports': 'error',
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', varsIgnorePattern: '^_' }],
    },
  },
  importDirection,
  forbid(['machines/**'], ['src'], 'Charts know nothing of the code that runs them.'),
);
