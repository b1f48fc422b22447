/** The answers of `translate` as text. */
import { hex } from '../../hardware/memory/page.js';
import { formatSize } from '../../input/size.js';
import { formatTable } from '../../report/table.js';
import { formatRange } from '../numbers.js';
import { indented, paragraphs, warningLines } from '../paragraphs.js';
import type { Answer, MappingList, Translation } from './translate.js';
import type { Step } from './walker.js';

export function formatAnswer(answer: Answer): string {
  return paragraphs(
    answer.syndromes.flatMap(({ register, value, meaning }) => [
      `${register.toUpperCase()} ${value}`,
      ...indented(meaning),
    ]),
    ...('steps' in answer ? translationBlocks(answer) : []),
    'mappings' in answer ? mappingLines(answer) : [],
    warningLines(answer.warnings),
  );
}

function translationBlocks(translation: Translation): string[][] {
  const { address, access, steps, physical, privileged, unprivileged, fault } = translation;
  const table = formatTable(
    steps.map((step) => [
      step.name,
      step.address ? `at ${step.address}` : '',
      step.value ?? '',
      step.meaning,
    ]),
  );
  const rows = indented(table);
  const outcome = [];
  if (physical)
    outcome.push(`${address} → ${physical}, privileged ${privileged}, unprivileged ${unprivileged}`);
  if (fault) outcome.push(`fault: ${fault}`);
  return [
    [`${address}, ${access}:`, ...rows.flatMap((row, index) => [row, ...fieldLines(steps[index])])],
    outcome,
  ];
}

function fieldLines({ fields }: Step): string[] {
  const cells = Object.entries(fields).map(([name, value]) => `${name}=${value > 9 ? hex(value) : value}`);
  return cells.length > 0 ? [`      ${cells.join(' ')}`] : [];
}

function mappingLines({ mappings, addressBits }: MappingList): string[] {
  if (mappings.length === 0) return ['Nothing is mapped.'];
  const rows = mappings.map(({ virtual, size, physical, privileged, unprivileged, note }) => {
    const start = Number(BigInt.asIntN(64, BigInt(virtual)));
    const target = physical === null ? ['', '', ''] : [physical, privileged, unprivileged];
    return [formatRange(start, start + size, addressBits), formatSize(size), ...target, note ?? ''];
  });
  return formatTable([['virtual', 'size', 'physical', 'privileged', 'unprivileged'], ...rows]);
}
