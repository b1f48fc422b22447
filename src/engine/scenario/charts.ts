import { ChartLibrary, type ChartVariant } from '../../actors/chart-library.js';
import { BUGS } from '../../kernels/bugs.js';
import { CHARTS } from '../../kernels/charts.js';
import { BUILT_IN_SCRIPTS, describeReference, importReference } from './code.js';
import type { Plan } from './plan.js';
import type { CodeReference } from './scenario.js';
import { importScripts } from './scripts.js';
import { importShootdown } from './shootdown.js';
import { chartVariantOf } from './variant.js';

const libraries = new Map<string, ChartLibrary>();

/** The charts that a plan runs: ours, changed by its bug and then by its variants. Imports all of its code, scripts too. */
export async function chartsFor({
  bug,
  variants,
  programs = [],
  shootdown,
}: Pick<Plan, 'bug' | 'variants'> & Partial<Plan>): Promise<ChartLibrary> {
  await importScripts(programs);
  const key = JSON.stringify([bug, variants, typeof shootdown === 'object' && shootdown]);
  const known = libraries.get(key);
  if (known) return known;
  const strategy = typeof shootdown === 'object' ? await importShootdown(shootdown) : [];
  const users = [...strategy, ...(await Promise.all(variants.map(importVariant)))];
  const library = new ChartLibrary([...(BUGS.find(({ name }) => name === bug)?.variants ?? []), ...users]);
  // A bad variant is refused now, not when a run first reaches its chart.
  for (const { chart } of users) CHARTS.get(chart)?.forEach((actorClass) => library.tableFor(actorClass));
  libraries.set(key, library);
  return library;
}

/** Whether `chartsFor` imports any module that is not ours. */
export function hasUsersCode({ variants, programs, shootdown }: Plan): boolean {
  const references = [...variants, shootdown, ...programs.map(({ script }) => script)];
  return references.some((given) => typeof given === 'object' && given.module !== BUILT_IN_SCRIPTS);
}

async function importVariant(reference: CodeReference): Promise<ChartVariant> {
  return chartVariantOf(await importReference(reference), describeReference(reference));
}
