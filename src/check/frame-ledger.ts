import { alignDown, hex, PAGE_SIZE } from '../hardware/memory/page.js';
import type { ObservationOf } from '../hardware/observation.js';
import type { Context, ViolationKind } from './finding.js';

const MAX_FRAMES_NAMED = 4;

export interface FrameRecord {
  /** Undefined for a frame that the allocator has never handed out, which is never called free. */
  count: number | undefined;
  allocatedAt: number;
  /** How many descriptors point at it: in all, and in each space that has any. */
  descriptors: number;
  readonly mappedIn: Map<number, number>;
  /** The CPUs and pages through which accesses to it may be going by unseen. */
  unseen: { cpu: number; page: number }[];
}

/** Follows frames, their reference counts and the descriptors that point at them. */
export class FrameLedger {
  private readonly frames = new Map<number, FrameRecord>();

  constructor(private readonly context: Context) {}

  recordOf(frame: number): FrameRecord {
    let record = this.frames.get(frame);
    if (!record) {
      record = { count: undefined, allocatedAt: 0, descriptors: 0, mappedIn: new Map(), unseen: [] };
      this.frames.set(frame, record);
    }
    return record;
  }

  /** What has become of a frame since a translation to it was cached. */
  fateSince(frame: number, time: number): 'free' | 'reused' | undefined {
    const record = this.frames.get(frame);
    if (record?.count === undefined) return undefined;
    if (record.count <= 0) return 'free';
    return record.allocatedAt > time ? 'reused' : undefined;
  }

  noteUnseen(frame: number, cpu: number, address: number): void {
    const { unseen } = this.recordOf(frame);
    const page = alignDown(address);
    if (!unseen.some((path) => path.cpu === cpu && path.page === page)) unseen.push({ cpu, page });
  }

  /** Something about the frame has changed, so the next access to it must be judged afresh. */
  watch(frame: number): void {
    const record = this.recordOf(frame);
    if (record.unseen.length === 0) return;
    for (const { cpu, page } of record.unseen) this.context.world.watch(cpu, page, page + PAGE_SIZE);
    record.unseen = [];
  }

  allocated({ cpu, frame }: ObservationOf<'frameAllocated'>): void {
    const record = this.recordOf(frame);
    if (record.count) this.report('reference-count', cpu, frame, 'was allocated while it was still in use');
    record.count = 1;
    record.allocatedAt = this.context.now;
  }

  counted({ cpu, frame, change }: ObservationOf<'frameCounted'>): void {
    const record = this.recordOf(frame);
    if (!record.count) {
      if (change < 0) this.report('double-free', cpu, frame, 'was freed when it was free already');
      else this.report('reference-count', cpu, frame, 'gained a reference while it was free');
      return;
    }
    record.count += change;
    if (record.count === 0) this.watch(frame);
    this.checkCount(cpu, frame, record);
  }

  descriptorWritten({ cpu, space, before, after }: ObservationOf<'descriptorWritten'>): void {
    if (before?.frame === after?.frame) return;
    if (before) {
      countDescriptor(this.recordOf(before.frame), space, -1);
      this.watch(before.frame);
    }
    if (after) {
      const record = this.recordOf(after.frame);
      countDescriptor(record, space, 1);
      this.watch(after.frame);
      this.checkCount(cpu, after.frame, record);
    }
  }

  /** Every process has exited. */
  halted(): void {
    const frames = [...this.frames].filter(([, { count }]) => count).map(([frame]) => frame);
    if (frames.length === 0) return;
    const named = frames.slice(0, MAX_FRAMES_NAMED).map(hex).join(', ');
    const rest = frames.length > MAX_FRAMES_NAMED ? ` and ${frames.length - MAX_FRAMES_NAMED} more` : '';
    const subject = frames.length === 1 ? `frame ${named} is` : `frames ${named}${rest} are`;
    const message = `every process has exited, but ${subject} not free`;
    this.context.report({ kind: 'leak', message, cpus: [], frames: frames.slice(0, 1) });
  }

  /** Every descriptor must be backed by a reference. */
  private checkCount(cpu: number, frame: number, { count, descriptors }: FrameRecord): void {
    if (count === undefined || descriptors <= count) return;
    const point = descriptors === 1 ? 'a descriptor points' : `${descriptors} descriptors point`;
    this.report('reference-count', cpu, frame, `has a reference count of ${count}, but ${point} at it`);
  }

  private report(kind: ViolationKind, cpu: number, frame: number, what: string): void {
    this.context.report({ kind, message: `frame ${hex(frame)} ${what}`, cpus: [cpu], frames: [frame] });
  }
}

function countDescriptor(record: FrameRecord, space: number, change: 1 | -1): void {
  const inSpace = (record.mappedIn.get(space) ?? 0) + change;
  if (inSpace < 0) return;
  record.descriptors += change;
  if (inSpace === 0) record.mappedIn.delete(space);
  else record.mappedIn.set(space, inSpace);
}
