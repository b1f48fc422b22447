import { accessSync, constants, existsSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type * as Png from 'fast-png';
import type { Picture } from '../hardware/screen.js';
import { InputError } from '../input/input-error.js';
import { nativeImport } from '../input/native-import.js';
import { printable } from '../input/printable.js';

/** The file that `--screen` names. */
export class ScreenFile {
  private picture: Picture | undefined = undefined;

  /** A path that cannot be written is refused now, not after the run. */
  constructor(private readonly path: string) {
    if (path === '' || (existsSync(path) && statSync(path).isDirectory())) {
      throw new InputError(`--screen ${printable(path)} names no file. Write it as in --screen screen.png.`);
    }
    this.attempt(() => accessSync(existsSync(path) ? path : dirname(path), constants.W_OK));
  }

  readonly take = (picture: Picture): void => {
    this.picture = picture;
  };

  async save(): Promise<void> {
    if (!this.picture) {
      process.stderr.write(
        `corewalk: no program asked for a framebuffer, so ${printable(this.path)} was not written\n`,
      );
      return;
    }
    const { width, height, rgb } = this.picture;
    const { encode } = await nativeImport<typeof Png>('fast-png');
    this.attempt(() => writeFileSync(this.path, encode({ width, height, data: rgb, channels: 3 })));
  }

  private attempt(use: () => void): void {
    try {
      use();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === undefined) throw error;
      const fix = 'Give --screen a file in a folder that exists and is writable.';
      throw new InputError(`${printable(this.path)} cannot be written (${code}). ${fix}`, { cause: error });
    }
  }
}
