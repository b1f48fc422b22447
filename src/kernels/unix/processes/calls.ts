/** What a process may ask or change about itself and its kin. */
import type { Identity, Limit, Usage } from '../../../../machines/unix/families.js';
import {
  CLOCK_TICKS_PER_SECOND,
  Errno,
  MAX_SIGNAL,
  Prctl,
  RLIM_NLIMITS,
  RobustListHead,
  UsageOf,
} from '../../../guest/linux/index.js';
import { textBytes, WORD_BYTES, words } from '../bytes.js';
import type { Definitions, SimpleCall } from '../calls/simple-call.js';
import { encodeUsage } from './wait.js';

const RLIMIT_BYTES = 2 * WORD_BYTES;
const NAME_BYTES = 2 * WORD_BYTES;
/** Requests that change nothing here. */
const ACCEPTED_PRCTLS: readonly number[] = [
  Prctl.setDumpable,
  Prctl.setTimerslack,
  Prctl.setNoNewPrivs,
  Prctl.setThpDisable,
];

export function askUsage(
  call: SimpleCall,
  owner: { pid: number; tid?: number },
  then: (usage: { own: Usage; children: Usage }) => void,
): void {
  call.here.charge();
  call.request(call.here.kernel.families, { type: 'usage', ...owner, thread: call.here.caller.thread }, then);
}

function identify(call: SimpleCall, target: number, field: keyof Identity): void {
  const { kernel, pid } = call.here;
  call.request(
    kernel.families,
    { type: 'identify', target: target || pid },
    (identity) => (call.result = identity[field]),
  );
}

/** `given` and `old` are the arguments that hold the new limit and take the old, if the call has them. */
function exchangeLimit(
  call: SimpleCall,
  target: number,
  resource: number,
  { given, old }: { given?: number; old?: number },
): number | void {
  const bytes = given !== undefined && call.isGiven(given) ? call.input(given) : undefined;
  const limit: Limit | undefined = bytes && [bytes.readBigUInt64LE(), bytes.readBigUInt64LE(WORD_BYTES)];
  if (resource < 0 || resource >= RLIM_NLIMITS || (limit && limit[0] > limit[1])) return -Errno.EINVAL;
  call.request(
    call.here.kernel.families,
    { type: 'exchangeLimit', target: target || call.here.pid, resource, limit },
    (was) => {
      if (old !== undefined) call.outputIfGiven(old, words(...was));
    },
  );
}

function getrusage(call: SimpleCall): number | void {
  const { kernel, pid, current } = call.here;
  const who = call.int(0);
  if (who < UsageOf.children || who > UsageOf.thread) return -Errno.EINVAL;
  askUsage(call, { pid, tid: who === UsageOf.thread ? current.tid.value : undefined }, ({ own, children }) =>
    call.output(1, encodeUsage(who === UsageOf.children ? children : own, kernel.clock)),
  );
}

function times(call: SimpleCall): void {
  const { clock } = call.here.kernel;
  const ticks = (cycles: number): number => Math.floor((cycles * CLOCK_TICKS_PER_SECOND) / clock.frequency);
  askUsage(call, { pid: call.here.pid }, ({ own, children }) => {
    const parts = [own, children].flatMap(({ cycles, instructions }) => [
      instructions,
      cycles - instructions,
    ]);
    call.outputIfGiven(0, words(...parts.map(ticks)));
    call.result = ticks(clock.now());
  });
}

function prctl(call: SimpleCall): number | void {
  const { kernel, current, pid } = call.here;
  const { threadState } = kernel;
  switch (call.int(0)) {
    case Prctl.setName: {
      const name = Buffer.concat([textBytes(call.text(1).slice(0, NAME_BYTES - 1))], NAME_BYTES);
      threadState.set(current, 'nameStart', name.readBigUInt64LE());
      return threadState.set(current, 'nameEnd', name.readBigUInt64LE(WORD_BYTES));
    }
    case Prctl.getName:
      return call.output(
        1,
        words(threadState.get(current, 'nameStart'), threadState.get(current, 'nameEnd')),
      );
    case Prctl.setPdeathsig:
      if (call.size(1) > MAX_SIGNAL) return -Errno.EINVAL;
      return call.request(kernel.families, { type: 'setDeathSignal', pid, signal: call.int(1) });
    case Prctl.getDumpable:
      return 1;
    default:
      return ACCEPTED_PRCTLS.includes(call.int(0)) ? 0 : -Errno.EINVAL;
  }
}

export const PROCESS_CALLS: Definitions = {
  getppid: (call) => identify(call, 0, 'parent'),
  getpgid: (call) => identify(call, call.int(0), 'group'),
  getsid: (call) => identify(call, call.int(0), 'session'),
  setpgid(call) {
    const { kernel, pid } = call.here;
    const target = call.int(0) || pid;
    if (call.int(1) < 0) return -Errno.EINVAL;
    return call.request(kernel.families, { type: 'regroup', pid, target, group: call.int(1) || target });
  },
  setsid(call) {
    const { kernel, pid } = call.here;
    call.request(kernel.families, { type: 'regroup', pid, target: pid, group: undefined });
  },
  prlimit64: {
    reads: (call) => ({ 2: call.optional(2, RLIMIT_BYTES) }),
    serve: (call) => exchangeLimit(call, call.int(0), call.int(1), { given: 2, old: 3 }),
  },
  getrlimit: (call) => exchangeLimit(call, 0, call.int(0), { old: 1 }),
  setrlimit: {
    reads: () => ({ 1: RLIMIT_BYTES }),
    serve: (call) => exchangeLimit(call, 0, call.int(0), { given: 1 }),
  },
  getrusage,
  times,
  prctl: { reads: (call) => ({ 1: call.int(0) === Prctl.setName ? 'path' : undefined }), serve: prctl },
  setTidAddress({ here: { kernel, current }, args }) {
    kernel.threadState.set(current, 'clearTid', args[0]);
    return current.tid.value;
  },
  setRobustList(call) {
    if (call.size(1) !== RobustListHead.size) return -Errno.EINVAL;
    return call.here.kernel.threadState.set(call.here.current, 'robustList', call.args[0]);
  },
};
