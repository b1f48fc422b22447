import type { View } from '../../../machines/services/address-space.js';
import { loadChart } from '../../../machines/unix/load.js';
import type { Runs } from '../../actors/actor.js';
import { viewsOf } from '../../services/memory/region-list.js';
import type { Space } from '../../services/memory/space.js';
import { Operation } from '../../services/operation.js';
import { UserCopy } from '../../services/paging/user-copy.js';
import { EnterSpace } from '../../services/scheduling/enter-space.js';
import { Reclaim } from '../../services/swap/reclaim.js';
import { initialStack } from './initial-stack.js';
import type { Invocation, Layout } from './layout.js';
import type { UnixCpu } from './per-cpu.js';
import { SIGNAL_PAGE } from './signals/frame.js';

/** The thread's old space, if it has one, is the caller's to release. */
export class Load extends Operation<UnixCpu> implements Runs<typeof loadChart> {
  static readonly chart = loadChart;
  private readonly sp: bigint;
  private readonly writes: UserCopy[];
  private image = 0;
  private signalPage = 0;
  private views: View[] = [];
  private space: Space | undefined = undefined;
  private lastReclaim: Reclaim | undefined = undefined;

  /** `file` is an object of the page cache, or the name of a scenario's program there. */
  constructor(
    here: UnixCpu,
    private readonly layout: Layout,
    invocation: Invocation,
    private readonly file: number | string,
  ) {
    super(here);
    const { paging } = here.services;
    const stack = initialStack(invocation, layout, paging.userTop, here.random);
    this.sp = BigInt(paging.userTop - stack.length);
    this.writes = this.layout.zeroed.map(({ start, end }) =>
      UserCopy.out(here, BigInt(start), new Uint8Array(end - start)),
    );
    this.writes.push(UserCopy.out(here, this.sp, stack));
  }

  hasSpace(): boolean {
    return this.space !== undefined;
  }

  hasMoreToWrite(): boolean {
    return this.writes.length > 0;
  }

  /** At boot there is nothing to reclaim. */
  canSwap(): boolean {
    return this.here.services.swap !== undefined && typeof this.file === 'number';
  }

  isExhausted(): boolean {
    return this.lastReclaim?.outcome === 'exhausted';
  }

  reclaim(): void {
    this.lastReclaim = this.call(new Reclaim(this.here, false, this.lastReclaim));
  }

  openImage(): void {
    if (typeof this.file === 'number') return void (this.image = this.file);
    const request = { type: 'create', file: this.file, isShared: false } as const;
    this.ask(this.here.services.pageCache, request, (object) => (this.image = object));
  }

  openSignalPage(): void {
    const request = { type: 'create', file: SIGNAL_PAGE, isShared: false } as const;
    this.ask(this.here.services.pageCache, request, (object) => (this.signalPage = object));
  }

  createSpace(): void {
    const { heapStart } = this.layout;
    const regions = this.layout.regions(this.image, this.signalPage);
    this.views = viewsOf(regions);
    this.space = this.here.createSpace(regions, { start: heapStart, end: heapStart });
  }

  linkViews(): void {
    this.ask(this.here.services.pageCache, {
      type: 'link',
      space: (this.space as Space).row,
      views: this.views,
    });
  }

  enterSpace(): void {
    const { here } = this;
    here.leaveSpace();
    here.current.space.value = (this.space as Space).row;
    this.call(new EnterSpace(here, here.space));
  }

  announce(): void {
    this.here.announce();
  }

  writeNext(): void {
    this.call(this.writes.pop() as UserCopy);
  }

  setRegisters(): void {
    const { registers } = this.cpu.core;
    registers.clear();
    registers.sp = this.sp;
    registers.pc = BigInt(this.layout.executable.entry);
  }
}
