import {
  type Change,
  fpageTableChart,
  type FpageTableEvent,
  type Loss,
  type Mapping,
} from '../../../../machines/f9/fpage-table.js';
import type { EventOf, Runs } from '../../../actors/actor.js';
import { Service } from '../../../actors/service.js';
import { intersection, overlaps, type Range } from '../../../hardware/memory/page.js';
import { allows, NO_RIGHTS } from '../../../hardware/rights.js';
import type { RegionOwner, SpaceListing } from '../../../services/memory/region-owner.js';
import type { Services } from '../../../services/services.js';
import { describePiece } from '../describe.js';
import { AddressSpace } from './address-space.js';
import { Fpage, splitIntoFpages } from './fpage.js';
import type { Pool } from './pools.js';

type On<Type extends FpageTableEvent['type']> = EventOf<FpageTableEvent, Type>;

export class FpageTable
  extends Service<FpageTableEvent>
  implements Runs<typeof fpageTableChart>, RegionOwner
{
  static readonly chart = fpageTableChart;
  private readonly spaces = new Map<number, AddressSpace>();
  /** In order of address. */
  private readonly alwaysMapped: Pool[];

  constructor(
    private readonly services: Services,
    private readonly pools: readonly Pool[],
    private freeFpages: number,
  ) {
    super(services.board.host);
    this.alwaysMapped = pools.filter((pool) => pool.isAlwaysMapped).sort((a, b) => a.start - b.start);
  }

  listSpaces(limit: number): SpaceListing[] {
    return [...this.spaces.values()].map(({ id, fpages }) => ({
      space: id,
      regions: fpages
        .all()
        .slice(0, limit)
        .map(({ piece }) => ({ ...piece, name: this.pools[piece.pool].name })),
      total: fpages.size,
    }));
  }

  hasEnded({ space }: { space: number }): boolean {
    return !this.spaces.get(space)?.shared;
  }

  hasReceiverEnded({ to }: Change): boolean {
    return to !== undefined && this.hasEnded({ space: to });
  }

  hasGap(change: Change): boolean {
    return this.spaceOf(change).gapsIn(change).length > 0;
  }

  addsRights(change: Change): boolean {
    const held = this.spaceOf(change).fpagesIn(change);
    return held.some(({ rights }) => !allows(rights, change.rights ?? NO_RIGHTS));
  }

  /** It counts every fpage that the change makes, and none that it frees. */
  lacksFpages(change: Change): boolean {
    if (change.to === change.space) return false;
    const space = this.spaceOf(change);
    const revoked = change.action === 'map' ? new Set<Fpage>() : space.derivedFrom(change);
    const cut = [...revoked, ...(change.splitsSource ? space.fpagesIn(change) : [])];
    const bySplitting = cut.flatMap((fpage) => fpage.cutBy(change).slice(1));
    const receiver = change.to === undefined ? undefined : this.spaceOf({ space: change.to });
    const gaps = this.mappingsOf(change).flatMap((mapping) => receiver?.gapsIn(mapping, revoked) ?? []);
    return bySplitting.length + gaps.flatMap(splitIntoFpages).length > this.freeFpages;
  }

  hasFpage(request: On<'select'>): boolean {
    return this.spaceOf(request).fpageAt(request.address) !== undefined;
  }

  createSpace(request: On<'createSpace'>): void {
    this.spaces.set(request.space, new AddressSpace(request.space, request.row));
    this.answer(request, undefined);
  }

  share(request: On<'share'>): void {
    this.spaceOf(request).shared++;
    this.answer(request, true);
  }

  refuseShare(request: On<'share'>): void {
    this.answer(request, false);
  }

  leave(request: On<'leave'>): void {
    this.answer(request, --this.spaceOf(request).shared === 0);
  }

  destroySpace(request: On<'destroySpace'>): void {
    this.spaces.delete(request.space);
    this.answer(request, undefined);
  }

  refuseReceiver(request: On<'check'>): void {
    this.answer(request, 'noPartner');
  }

  refuseRange(request: On<'check'>): void {
    this.answer(request, 'notHeld');
  }

  refuseRights(request: On<'check'>): void {
    this.answer(request, 'moreRights');
  }

  refuseForRoom(request: On<'check'>): void {
    this.answer(request, 'noMemory');
  }

  approve(request: On<'check'>): void {
    this.answer(request, this.mappingsOf(request));
  }

  split(request: On<'split'>): void {
    for (const fpage of this.spaceOf(request).fpagesIn(request)) this.cut(fpage, request);
    this.answer(request, undefined);
  }

  /** Makes fpages for the gaps alone: what the space already holds stays as it is. */
  assignFpagesExt(request: On<'assign'>): void {
    const space = this.spaceOf(request);
    for (const mapping of request.mappings) {
      for (const range of space.gapsIn(mapping).flatMap(splitIntoFpages)) {
        this.add(new Fpage({ ...mapping, ...range }, space, this.spaces.get(mapping.source)));
      }
    }
    this.noteChange(space);
    this.answer(request, undefined);
  }

  removeOwn(request: On<'removeOwn'>): void {
    this.answer(request, this.removeParts(this.spaceOf(request).fpagesIn(request), request));
  }

  removeMapped(request: On<'removeMapped'>): void {
    this.answer(request, this.removeParts(this.spaceOf(request).mappedIn(request), request));
  }

  /** The stack, the code at the program counter, FPAGE_ALWAYS, and then the queue. */
  prioritise(request: On<'prioritise'>): void {
    const space = this.spaceOf(request);
    const stack = space.fpagesIn(request.stack);
    const code = space.fpagesIn({ start: request.pc, end: request.pc + 1 });
    const always = this.alwaysMapped.flatMap((pool) => space.fpagesIn(pool));
    const ranked = [...new Set([...stack, ...code, ...always, ...space.queued(request.regions)])];
    this.answer(request, {
      stack: stack.map(({ piece }) => piece),
      others: ranked.slice(stack.length, request.regions).map(({ piece }) => piece),
    });
  }

  moveToFront(request: On<'select'>): void {
    const space = this.spaceOf(request);
    space.moveToFront(space.fpageAt(request.address) as Fpage);
  }

  answerSelected(request: On<'select'>): void {
    this.answer(request, this.spaceOf(request).fpageAt(request.address)?.piece);
  }

  describe(request: On<'describe'>): void {
    const space = this.spaceOf(request);
    const lines = space.fpages.all().map((fpage) => {
      const flags = [
        this.pools[fpage.pool].isAlwaysMapped && 'ALWAYS',
        fpage.source && 'CLONE',
        space.mappedIn(fpage).length > 0 && 'MAPPED',
      ];
      return `  ${[describePiece(fpage, this.pools), ...flags.filter(Boolean)].join(' ')}\n`;
    });
    this.answer(request, `space ${space.id}, shared ${space.shared}\n${lines.join('')}`);
  }

  /** A grant hands over the sender's place in the mapping chain. */
  private mappingsOf(change: Change): Mapping[] {
    return this.spaceOf(change)
      .fpagesIn(change)
      .map((fpage) => ({
        ...intersection(fpage, change),
        pool: fpage.pool,
        rights: change.rights || fpage.rights,
        source: change.action === 'grant' ? (fpage.source?.id ?? 0) : change.space,
      }));
  }

  private removeParts(fpages: readonly Fpage[], range: Range): Loss[] {
    return fpages.map((fpage) => {
      const { space } = fpage;
      for (const part of this.cut(fpage, range)) if (overlaps(part, range)) this.remove(part);
      this.noteChange(space);
      return { ...intersection(fpage, range), space: space.id, row: space.row };
    });
  }

  private cut(fpage: Fpage, range: Range): Fpage[] {
    const ranges = fpage.cutBy(range);
    if (ranges.length === 1) return [fpage];
    this.remove(fpage);
    return ranges.map((part) => this.add(new Fpage({ ...fpage.piece, ...part }, fpage.space, fpage.source)));
  }

  private add(fpage: Fpage): Fpage {
    this.freeFpages--;
    fpage.space.link(fpage);
    return fpage;
  }

  private remove(fpage: Fpage): void {
    this.freeFpages++;
    fpage.space.unlink(fpage);
  }

  /** A CPU that is elsewhere sees this when it comes back, and sets its MPU up again. */
  private noteChange({ row }: AddressSpace): void {
    this.services.spaces.at(row).regionVersion.add(1);
  }

  private spaceOf({ space }: { space: number }): AddressSpace {
    return this.spaces.get(space) as AddressSpace;
  }
}
