import { domainCreateChart } from '../../../../machines/roadrunner/domain-create.js';
import { domainDestroyChart } from '../../../../machines/roadrunner/domain-destroy.js';
import { domainLeaveChart } from '../../../../machines/roadrunner/domain-leave.js';
import type { Runs } from '../../../actors/actor.js';
import { Errno } from '../../../guest/linux/index.js';
import { PAGE_SIZE, pageNumber, type Range } from '../../../hardware/memory/page.js';
import { RegionAlloc } from '../heap/region-alloc.js';
import { RegionFree } from '../heap/region-free.js';
import type { RoadrunnerCpu } from '../per-cpu.js';
import { type Domain, MemoryRoutine, rangeOf } from '../routine.js';
import { linkTables, missingTables } from './tables.js';
import { VmKmap } from './vm-kmap.js';
import { VmUnmapRange } from './vm-unmap-range.js';

/** Unless tables come on demand, a domain has from the start all that would map the whole of memory. */
export class DomainCreate extends MemoryRoutine implements Runs<typeof domainCreateChart> {
  static readonly chart = domainCreateChart;
  domain: Domain | undefined = undefined;
  private readonly covered = this.kernel.futureWork['demand-tables']
    ? { start: 0, end: 0 }
    : this.kernel.memory;
  private readonly allocator: RegionAlloc;

  constructor(
    here: RoadrunnerCpu,
    private readonly pid: number,
  ) {
    super(here);
    const pages = 1 + missingTables(here.tables, this.covered);
    this.allocator = new RegionAlloc(here, pages * PAGE_SIZE, { proc: pid, use: 'page tables' });
  }

  allocateTables(): void {
    this.run(this.allocator);
  }

  createRecord(): void {
    const { here, cpu, pid } = this;
    const space = here.services.spaces.allocate();
    if (!space) return this.fail(Errno.ENOMEM);
    const { start } = this.allocator.range;
    this.domain = { pid, space };
    space.root.value = pageNumber(start);
    this.kernel.hashedTables?.set(space, undefined);
    cpu.board.observe?.({ type: 'spaceCreated', cpu: cpu.index, space: space.id.value, parent: 0 });
    linkTables(here.tables, this.covered, space, start + PAGE_SIZE);
    this.ask(this.kernel.records, { type: 'addRecord', pid, row: space.row });
  }

  freeTables(): void {
    this.run(new RegionFree(this.here, this.allocator.range));
  }

  vmKmap(): void {
    this.run(new VmKmap(this.here, this.domain as Domain));
  }

  destroy(): void {
    this.run(new DomainDestroy(this.here, this.domain as Domain));
  }
}

export class DomainDestroy extends MemoryRoutine implements Runs<typeof domainDestroyChart> {
  static readonly chart = domainDestroyChart;
  private owned: Range[] = [];

  constructor(
    here: RoadrunnerCpu,
    private readonly domain: Domain,
  ) {
    super(here);
  }

  hasMore(): boolean {
    return this.owned.length > 0;
  }

  removeRecord(): void {
    const { cpu, domain } = this;
    cpu.board.observe?.({ type: 'spaceEnded', cpu: cpu.index, space: domain.space.id.value });
    this.ask(this.kernel.records, { type: 'removeRecord', pid: domain.pid });
  }

  unmapAll(): void {
    this.run(new VmUnmapRange(this.here, this.domain, this.kernel.memory, true));
  }

  /** The tables are freed as the regions that they are. */
  dropTables(): void {
    const { space } = this.domain;
    this.here.tables.unlinkEmpty(space, this.kernel.memory, () => {});
    this.here.services.spaces.free(space);
  }

  listRegions(): void {
    this.ask(
      this.kernel.heap,
      { type: 'ownedBy', proc: this.domain.pid },
      (regions) => (this.owned = regions.map(rangeOf)),
    );
  }

  reclaimNext(): void {
    this.noteAdvance();
    const range = this.owned.pop();
    if (range) this.run(new RegionFree(this.here, range));
  }
}

export class DomainLeave extends MemoryRoutine implements Runs<typeof domainLeaveChart> {
  static readonly chart = domainLeaveChart;
  private refcnt = 0;

  constructor(
    here: RoadrunnerCpu,
    private readonly domain: Domain,
  ) {
    super(here);
  }

  wasLast(): boolean {
    return this.refcnt === 0;
  }

  dropReference(): void {
    this.refcnt = this.domain.space.users.add(-1);
  }

  destroy(): void {
    this.run(new DomainDestroy(this.here, this.domain));
  }
}
