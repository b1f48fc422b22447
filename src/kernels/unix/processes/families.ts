import type { ProcessTableEvent } from '../../../../machines/process/process-table.js';
import { familiesChart, type Origin, type UnixProcessEvent } from '../../../../machines/unix/families.js';
import type { SignalInfo } from '../../../../machines/unix/signals/signals.js';
import type { EventOf, Runs } from '../../../actors/actor.js';
import {
  CloneFlag,
  Errno,
  MAX_SIGNAL,
  Resource,
  Signal,
  SignalCode,
  WaitFlag,
} from '../../../guest/linux/index.js';
import { childChannel, ProcessTable } from '../../../services/process/process-table.js';
import { KILLED } from '../../../services/scheduling/thread.js';
import type { Services } from '../../../services/services.js';
import type { UnixKernel } from '../kernel.js';
import { noUsage } from '../thread-state.js';
import { addUsage, MAX_DESCRIPTORS, Member } from './member.js';
import { childInfo } from './status.js';

type On<Type extends (ProcessTableEvent | UnixProcessEvent)['type']> = EventOf<
  ProcessTableEvent | UnixProcessEvent,
  Type
>;

/** Beyond this many processes, a fork must leave so many frames for each, or a fork bomb would starve them all. */
const FEW_PROCESSES = 64;
const FRAMES_KEPT_PER_PROCESS = 8;
const FIRST_PID = 1;

export const vforkChannel = (child: number): string => `process ${child} to leave vfork`;
export const execChannel = (pid: number): string => `the other threads of process ${pid} to end`;

type Pids = ReadonlySet<number> | ReadonlyMap<number, unknown>;

/** A wait for one process need not pass all the others. */
function narrowed(pids: Pids, only: number | undefined): Iterable<number> {
  if (only === undefined) return pids.keys();
  return pids.has(only) ? [only] : [];
}

export class Families extends ProcessTable<UnixProcessEvent> implements Runs<typeof familiesChart> {
  static override readonly chart = familiesChart;
  private readonly members = new Map<number, Member>();

  constructor(
    services: Services,
    private readonly kernel: UnixKernel,
  ) {
    super(services);
  }

  isShortOfMemory({ parent }: On<'createProcess'>): boolean {
    const { capacity, used } = this.services.frames.freeList;
    const { size } = this.processes;
    return parent !== 0 && size > FEW_PROCESSES && capacity - used < size * FRAMES_KEPT_PER_PROCESS;
  }

  isGone({ pid }: { pid: number }): boolean {
    return !this.processes.has(pid);
  }

  isUnknownTarget({ target }: { target: number }): boolean {
    return !this.members.has(target);
  }

  /** The process is ending, or another thread is replacing its program. Either way this one is to die. */
  hasLostToAnother({ pid, thread }: On<'isolate'>): boolean {
    return this.processOf(pid).ending !== undefined || (this.memberOf(pid).executor ?? thread) !== thread;
  }

  override addProcess(request: On<'createProcess'> & { origin?: Origin }): void {
    super.addProcess(request);
    const { parent, thread, origin } = request;
    const pid = this.lastId;
    this.members.set(pid, new Member(pid, parent, this.members.get(parent), origin?.flags));
    this.host.post(this.kernel.signals, {
      type: 'added',
      thread,
      tid: pid,
      pid,
      parent,
      creator: origin?.creator,
    });
    if (parent === 0) return;
    const sharesDescriptors = ((origin?.flags ?? 0) & CloneFlag.files) !== 0;
    this.host.post(this.kernel.files, { type: 'forked', pid, parent, sharesDescriptors });
  }

  override addThread(request: On<'createThread'> & { origin?: Origin }): void {
    super.addThread(request);
    const { pid, thread, origin } = request;
    if (this.memberOf(pid).executor !== undefined) this.services.threads.at(thread).attention.setBits(KILLED);
    this.host.post(this.kernel.signals, {
      type: 'added',
      thread,
      tid: this.lastId,
      pid,
      parent: pid,
      creator: origin?.creator,
    });
  }

  override removeThread(request: On<'threadExited'>): void {
    const { pid, thread, cpu } = request;
    const member = this.memberOf(pid);
    this.kernel.threadState.addUsageTo(member.usage, this.services.threads.at(thread));
    this.host.post(this.kernel.signals, { type: 'removed', thread, cpu });
    if (member.executor !== undefined) this.wake(execChannel(pid), cpu);
    super.removeThread(request);
  }

  override endProcess(request: On<'threadExited'>): void {
    const { pid, cpu } = request;
    const member = this.memberOf(pid);
    const { children, zombies } = this.processOf(pid);
    this.host.post(this.kernel.files, { type: 'exited', pid });
    this.host.post(this.kernel.timers, { type: 'clear', pid, isExec: false });
    this.returnSpace(member, cpu);
    for (const zombie of zombies.keys()) this.members.delete(zombie);
    for (const child of children)
      this.signal(child, { signal: this.memberOf(child).deathSignal, code: SignalCode.SI_USER, pid }, cpu);
    super.endProcess(request);

    const status = this.processes.get(member.parent)?.zombies.get(pid);
    if (status === undefined) return void this.members.delete(pid);
    this.signal(member.parent, { ...childInfo(pid, status), signal: member.exitSignal }, cpu);
    if (this.memberOf(member.parent).ignoresChildren && member.exitSignal === Signal.SIGCHLD)
      this.bury(member);
  }

  override halt(): void {
    this.host.post(this.kernel.files, { type: 'unmount' });
    super.halt();
  }

  answerReport(request: On<'wait'>): void {
    const { selection, options } = request;
    const asker = this.memberOf(request.pid);
    const { zombies, children } = this.processOf(request.pid);
    const find = (pids: Pids, test?: (child: Member) => boolean): Member | undefined => {
      for (const pid of narrowed(pids, selection.process)) {
        const child = this.memberOf(pid);
        if (child.isIn(selection, asker) && child.isAwaitedWith(options) && (test?.(child) ?? true))
          return child;
      }
      return undefined;
    };
    const ended = options & WaitFlag.exited ? find(zombies) : undefined;
    const wantsChange = (options & (WaitFlag.untraced | WaitFlag.continued)) !== 0;
    const child = ended ?? (wantsChange ? find(children, (child) => child.hasChangeFor(options)) : undefined);
    if (!child) return this.answer(request, find(children) ? undefined : -Errno.ECHILD);

    const usage = addUsage({ ...child.usage }, child.childUsage);
    this.answer(request, {
      pid: child.pid,
      status: zombies.get(child.pid) ?? (child.change as number),
      usage,
    });
    if (options & WaitFlag.noWait) return;
    child.change = undefined;
    if (!ended) return;
    addUsage(asker.childUsage, usage);
    this.bury(ended);
  }

  /** A signal to all goes to all but the sender and the first process. */
  broadcast(request: On<'broadcast'>): void {
    const { selection, info, cpu, thread } = request;
    const asker = this.memberOf(request.pid);
    const isToAll = selection.process === undefined && selection.group === undefined;
    const candidates =
      selection.process === undefined
        ? [...this.members.values()]
        : [this.members.get(selection.process) ?? []].flat();
    const targets = candidates.filter((member) =>
      isToAll ? member !== asker && member.pid !== FIRST_PID : member.isIn(selection, asker),
    );
    for (const { pid } of targets)
      this.host.post(this.kernel.signals, { type: 'send', pid, info, cpu, thread });
    this.answer(request, targets.length > 0 ? 0 : -Errno.ESRCH);
  }

  refuseUnknown(request: On<'identify' | 'regroup' | 'exchangeLimit'>): void {
    this.answer(request, -Errno.ESRCH);
  }

  /** An orphan names the first process as its parent, though nobody reaps it. */
  identify(request: On<'identify'>): void {
    const { parent, group, session } = this.memberOf(request.target);
    const foster = parent > FIRST_PID ? FIRST_PID : 0;
    this.answer(request, { parent: this.processes.has(parent) ? parent : foster, group, session });
  }

  regroup(request: On<'regroup'>): void {
    const member = this.memberOf(request.target);
    const { session } = this.memberOf(request.pid);
    const { group = member.pid } = request;
    const startsSession = request.group === undefined;
    if (member.pid !== request.pid && member.parent !== request.pid)
      return this.answer(request, -Errno.ESRCH);
    const isAllowed = startsSession
      ? !this.hasGroup(group, session)
      : member.session === session && (group === member.pid || this.hasGroup(group, session));
    if (!isAllowed) return this.answer(request, -Errno.EPERM);
    member.group = group;
    if (startsSession) member.session = group;
    this.answer(request, startsSession ? group : 0);
  }

  answerUsage(request: On<'usage'>): void {
    const { pid, tid } = request;
    const member = this.members.get(pid);
    const isOfAsker = this.services.threads.at(request.thread).tid.value === tid;
    const threads = (isOfAsker ? [request.thread] : [...(this.processes.get(pid)?.threads ?? [])])
      .map((row) => this.services.threads.at(row))
      .filter((thread) => tid === undefined || thread.tid.value === tid);
    if (!member || threads.length === 0) return this.answer(request, -Errno.EINVAL);
    const own = tid === undefined ? { ...member.usage } : noUsage();
    for (const thread of threads) this.kernel.threadState.addUsageTo(own, thread);
    this.answer(request, { own, children: { ...member.childUsage } });
  }

  exchangeLimit(request: On<'exchangeLimit'>): void {
    const { target: pid, resource, limit } = request;
    const member = this.memberOf(pid);
    if (limit && resource === Resource.nofile && limit[1] > MAX_DESCRIPTORS)
      return this.answer(request, -Errno.EPERM);
    this.answer(request, member.limits[resource]);
    if (!limit || this.isGone({ pid })) return;
    member.limits = member.limits.with(resource, limit);
    const [descriptors, size] = [Resource.nofile, Resource.fsize].map((which) =>
      Number(member.limits[which][0]),
    );
    this.host.post(this.kernel.files, { type: 'limited', pid, descriptors, size });
  }

  setDeathSignal(request: On<'setDeathSignal'>): void {
    this.memberOf(request.pid).deathSignal = request.signal;
    this.answer(request, 0);
  }

  refuseIsolation(request: On<'isolate'>): void {
    this.answer(request, -Errno.EAGAIN);
  }

  killOthers(request: On<'isolate'>): void {
    const { pid, cpu } = request;
    const others = [...this.processOf(pid).threads].filter((thread) => thread !== request.thread);
    this.memberOf(pid).executor = request.thread;
    for (const thread of others) {
      this.services.threads.at(thread).attention.setBits(KILLED);
      this.host.post(this.services.scheduler, { type: 'interrupt', thread, cpu });
    }
    this.answer(request, others.length);
  }

  replaceProgram(request: On<'executed'>): void {
    const { pid, thread, cpu, file, commandLine } = request;
    const member = this.memberOf(pid);
    member.executor = undefined;
    member.exitSignal = Signal.SIGCHLD;
    this.host.post(this.kernel.files, { type: 'executed', pid, file, commandLine });
    this.host.post(this.kernel.signals, { type: 'executed', thread, cpu });
    this.host.post(this.kernel.timers, { type: 'clear', pid, isExec: true });
    this.returnSpace(member, cpu);
    this.answer(request, 0);
  }

  noteChange({ pid, status, cpu }: On<'changed'>): void {
    const member = this.memberOf(pid);
    member.change = status;
    this.wake(childChannel(member.parent), cpu);
    this.signal(member.parent, childInfo(pid, status), cpu);
  }

  disown({ pid, ignoresChildren }: On<'disown'>): void {
    this.memberOf(pid).ignoresChildren = ignoresChildren;
  }

  private hasGroup(group: number, session: number): boolean {
    for (const other of this.members.values())
      if (other.group === group && other.session === session) return true;
    return false;
  }

  private bury({ pid, parent }: Member): void {
    this.processOf(parent).zombies.delete(pid);
    this.zombieCount--;
    this.members.delete(pid);
  }

  private returnSpace(member: Member, cpu: number): void {
    if (member.isBorrowing) this.wake(vforkChannel(member.pid), cpu);
    member.isBorrowing = false;
  }

  private signal(pid: number, info: SignalInfo, cpu: number): void {
    if (info.signal > 0 && info.signal <= MAX_SIGNAL)
      this.host.post(this.kernel.signals, { type: 'send', pid, info, cpu });
  }

  private wake(channel: string, cpu: number): void {
    this.host.post(this.services.scheduler, { type: 'wake', cpu, channel, count: Infinity });
  }

  private memberOf(pid: number): Member {
    return this.members.get(pid) as Member;
  }
}
