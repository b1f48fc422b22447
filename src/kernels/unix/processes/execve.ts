import { execveChart } from '../../../../machines/unix/execve.js';
import type { Runs } from '../../../actors/actor.js';
import { Errno, EXECUTE_BITS, Signal } from '../../../guest/linux/index.js';
import { InputError } from '../../../input/input-error.js';
import { printable } from '../../../input/printable.js';
import { AccessFile } from '../../../services/paging/access-file.js';
import { fromGuestText } from '../bytes.js';
import { CopyingCall, type Shapes } from '../calls/copying-call.js';
import { ReadTexts } from '../calls/read-text.js';
import { RobustList } from '../futex/robust-list.js';
import { type Invocation, type Layout, layOut, MAX_ARGUMENT_BYTES } from '../layout.js';
import { Load } from '../load.js';
import { AlternateStack } from '../signals/alternate-stack.js';
import { execChannel } from './families.js';

/** Headers and segments must lie within this much of a file. */
const MAX_IMAGE_BYTES = 256 * 2 ** 20;

/** `execve(path, argv, envp)` and `execveat(fd, path, argv, envp, flags)`. `space` stays the old one. */
export class Execve extends CopyingCall implements Runs<typeof execveChart> {
  static readonly chart = execveChart;
  protected override channel = execChannel(this.here.pid);
  private readonly pathIndex = this.name === 'execveat' ? 1 : 0;
  /** The arguments, and then the environment. */
  private readonly lists: ReadTexts[] = [];
  private reader: AccessFile | undefined = undefined;
  private layout: Layout | undefined = undefined;
  private loader: Load | undefined = undefined;

  listFailed(): boolean {
    return this.lists.at(-1)?.outcome !== 'read';
  }

  lacksEnvironment(): boolean {
    return this.lists.length < 2;
  }

  mustWait(): boolean {
    return (this.result ?? 0) > 0;
  }

  wasLoaded(): boolean {
    return this.loader?.outcome === 'loaded';
  }

  openFile(): void {
    this.getFile(this.pathIndex === 0 ? this.path(0) : this.place(0, this.int(4)), ({ kind, mode }) => {
      if (kind !== 'regular' || (mode & EXECUTE_BITS) === 0) this.fail(Errno.EACCES);
    });
  }

  readList(): void {
    const { lists, pathIndex } = this;
    const room = lists.at(-1)?.room ?? MAX_ARGUMENT_BYTES;
    lists.push(this.call(new ReadTexts(this.here, this.args[pathIndex + 1 + lists.length], room)));
  }

  failForList(): void {
    this.fail(this.lists.at(-1)?.outcome === 'tooLong' ? Errno.E2BIG : Errno.EFAULT);
  }

  readImage(): void {
    this.reader = this.call(
      new AccessFile(this.here, { object: this.file.object, offset: 0, length: MAX_IMAGE_BYTES }),
    );
  }

  /** The reason for a refusal is worth a remark, as ENOEXEC says so little. */
  layOut(): void {
    const { services } = this.here;
    const program = {
      name: printable(fromGuestText(this.file.name)),
      image: (this.reader as AccessFile).bytes,
    };
    try {
      this.layout = layOut(program, this.invocation, services.paging);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.fail(Errno.ENOEXEC);
      this.ask(services.console, { type: 'remark', text: `execve returns ENOEXEC: ${error.message}` });
    }
  }

  killOthers(): void {
    this.request(this.here.kernel.families, { type: 'isolate', pid: this.here.pid, ...this.here.caller });
  }

  sleepUntilAlone(): void {
    this.sleepOnReturn({ results: {}, isUninterruptible: true });
  }

  releaseRobustLocks(): void {
    this.call(new RobustList(this.here, []));
  }

  load(): void {
    this.here.charge();
    this.loader = this.call(new Load(this.here, this.layout as Layout, this.invocation, this.file.object));
  }

  releaseOldSpace(): void {
    this.call(this.here.releaseMemory(this.space));
  }

  commit(): void {
    const { kernel, services, current, pid, caller } = this.here;
    current.tid.value = pid;
    kernel.threadState.set(current, 'clearTid', 0n);
    kernel.threadState.set(current, 'robustList', 0n);
    new AlternateStack(this.here).disable();
    this.here.charge();
    this.here.announce();
    services.notify({
      type: 'programPlaced',
      pid,
      program: this.programIndex,
      bias: (this.layout as Layout).executable.bias,
    });
    const commandLine = `${this.invocation.argv.join('\0')}\0`;
    this.request(kernel.families, { type: 'executed', pid, ...caller, file: this.file.file, commandLine });
  }

  /** The other threads are gone, so there is no way back. */
  dieForMemory(): void {
    this.here.kill(Signal.SIGKILL, { reason: 'out of memory: execve found no room for the new program' });
  }

  protected get shapes(): Shapes {
    return { [this.pathIndex]: 'path' };
  }

  /** Which of the scenario's programs the file is, for its symbols. Any other is past the last. */
  private get programIndex(): number {
    const { programs } = this.here.services;
    const { bytes } = this.reader as AccessFile;
    const index = programs.findIndex(({ image }) => Buffer.compare(image, bytes) === 0);
    return index < 0 ? programs.length : index;
  }

  private get invocation(): Invocation {
    const [argv, envp] = this.lists.map(({ texts }) => texts);
    return { path: this.text(this.pathIndex), argv: argv.length > 0 ? argv : [''], envp };
  }
}
