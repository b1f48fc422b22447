// npm runs this on install and pack, but also before every `npx corewalk` in a clone. A build there
// would be slow, and would rewrite files that another run is loading.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const isBuiltAndRunByNpx = process.env.npm_command === 'exec' && existsSync('dist/cli.js');
if (!isBuiltAndRunByNpx) {
  process.exitCode = spawnSync('npm run build', { shell: true, stdio: 'inherit' }).status ?? 1;
}
