/** How an executable's segments become regions, which are whole pages where segments need not be. */
import type { Region } from '../../../machines/services/address-space.js';
import type { Executable, Segment } from '../../guest/elf/read.js';
import { WRITE } from '../../hardware/cpu/contract.js';
import { alignDown, alignUp, type Range } from '../../hardware/memory/page.js';
import { allows } from '../../hardware/rights.js';
import { anonymousRegion, RegionList } from '../memory/region-list.js';

/** An executable at the addresses where it will run. */
export interface PlacedExecutable extends Executable {
  /** What was added to every address in the file. */
  readonly bias: number;
  /** Of the last segment. */
  readonly end: number;
}

/** A position-independent executable goes to `base`. Any other stays where it was linked. */
export function place(executable: Executable, base: number): PlacedExecutable {
  const { entry, programHeaders, positionIndependent } = executable;
  const bias = positionIndependent ? base : 0;
  const segments = executable.segments.map((segment) => ({ ...segment, address: segment.address + bias }));
  return {
    ...executable,
    entry: entry + bias,
    segments,
    programHeaders: { ...programHeaders, address: programHeaders.address + bias },
    bias,
    end: Math.max(...segments.map(({ address, memorySize }) => address + memorySize)),
  };
}

/** `object` is the page cache's for the file. Where two segments share a page, the later has it, as on Linux. */
export function mapSegments(segments: readonly Segment[], object: number): RegionList {
  const list = new RegionList();
  for (const region of segments.flatMap((segment) => regionsOf(segment, object))) {
    list.remove(region);
    list.insert(region);
  }
  return list;
}

function regionsOf({ address, offset, fileSize, memorySize, rights }: Segment, object: number): Region[] {
  const start = alignDown(address);
  const fileEnd = fileSize > 0 ? alignUp(address + fileSize) : start;
  const file = { ...anonymousRegion(start, fileEnd, rights, 'program'), object, base: address - offset };
  const bss = anonymousRegion(fileEnd, alignUp(address + memorySize), rights, 'bss');
  return [file, bss].filter((region) => region.start < region.end);
}

/** The part of a segment's last file page that is .bss, and must be zeroed. */
export function zeroedPartOf({ address, fileSize, memorySize, rights }: Segment): Range[] {
  const start = address + fileSize;
  const isNeeded = fileSize > 0 && memorySize > fileSize && allows(rights, WRITE);
  return isNeeded ? [{ start, end: alignUp(start) }] : [];
}
