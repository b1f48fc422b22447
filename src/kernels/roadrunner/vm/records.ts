import {
  type PageTableRecord,
  vmRecordsChart,
  type VmRecordsEvent,
} from '../../../../machines/roadrunner/vm-records.js';
import type { EventOf, Runs } from '../../../actors/actor.js';
import type { Host } from '../../../actors/host.js';
import { Service } from '../../../actors/service.js';
import { overlaps, type Range } from '../../../hardware/memory/page.js';

type On<Type extends VmRecordsEvent['type']> = EventOf<VmRecordsEvent, Type>;

export class VmRecords extends Service<VmRecordsEvent> implements Runs<typeof vmRecordsChart> {
  static readonly chart = vmRecordsChart;
  private readonly records = new Map<number, PageTableRecord>();
  private kernelMap: Range[];

  constructor(host: Host, kernelImage: Range) {
    super(host);
    this.kernelMap = [kernelImage];
  }

  overlapsEntry(request: On<'insertEntry'>): boolean {
    return this.kernelMap.some((entry) => overlaps(entry, request));
  }

  addRecord(request: On<'addRecord'>): void {
    const { pid, row } = request;
    this.records.set(pid, { pid, row });
    this.answer(request, undefined);
  }

  removeRecord(request: On<'removeRecord'>): void {
    this.records.delete(request.pid);
    this.answer(request, undefined);
  }

  findRecord(request: On<'findRecord'>): void {
    this.answer(request, this.records.get(request.pid));
  }

  listRecords(request: On<'listRecords'>): void {
    this.answer(request, [...this.records.values()]);
  }

  insertEntry(request: On<'insertEntry'>): void {
    this.kernelMap.push({ start: request.start, end: request.end });
    this.answer(request, true);
  }

  refuseEntry(request: On<'insertEntry'>): void {
    this.answer(request, false);
  }

  removeEntries(request: On<'removeEntries'>): void {
    const isWithin = ({ start, end }: Range): boolean => start >= request.start && end <= request.end;
    this.answer(request, this.kernelMap.filter(isWithin));
    this.kernelMap = this.kernelMap.filter((entry) => !isWithin(entry));
  }

  listEntries(request: On<'listEntries'>): void {
    this.answer(request, [...this.kernelMap]);
  }
}
