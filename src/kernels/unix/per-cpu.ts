import type { Interrupt } from '../../../machines/hardware/cpu.js';
import type { Caller } from '../../../machines/unix/signals/signals.js';
import { Random } from '../../actors/random.js';
import { Counter } from '../../hardware/counters.js';
import type { Cpu } from '../../hardware/processor/cpu.js';
import type { KernelPath } from '../../hardware/processor/vectors.js';
import { type Loader, ProcessCpu } from '../../services/process/process-cpu.js';
import { type GuestProgram, imageFile } from '../../services/process/program.js';
import type { Raised } from '../../services/process/raised.js';
import type { Thread } from '../../services/scheduling/thread.js';
import type { Services } from '../../services/services.js';
import { BARRIER, BarrierHandler } from './calls/membarrier.js';
import { UNIX_ABI } from './calls/table.js';
import type { UnixKernel } from './kernel.js';
import { invocationOf, layOut } from './layout.js';
import { Load } from './load.js';
import { ExitThread } from './processes/exit.js';
import { AttendSignals } from './signals/attend.js';
import { DeliverSignal } from './signals/deliver.js';

/** The CPU's counters that its threads are charged for. */
const CHARGED = ['cycles', 'instructions', 'pageFaults', 'swapIns'] as const;
/** Keeps the CPUs' random bytes apart from the other streams of the seed. */
const RANDOM_STREAM = -2;

export class UnixCpu extends ProcessCpu {
  readonly abi = UNIX_ABI;
  readonly random: Random;
  private readonly counters: Float64Array;
  /** The counters, as they were when a thread was last charged or came to the CPU. */
  private readonly charged = CHARGED.map(() => 0);

  constructor(
    readonly kernel: UnixKernel,
    services: Services,
    cpu: Cpu,
  ) {
    super(services, cpu);
    this.random = new Random(services.seed, RANDOM_STREAM, cpu.index);
    this.counters = cpu.board.counters.rowOf(cpu.index);
  }

  /** How the owner of signals knows who asks. */
  get caller(): Caller {
    return { thread: this.current.row, cpu: this.cpu.index };
  }

  load(program: GuestProgram, index: number): Loader {
    const invocation = invocationOf(program);
    const layout = layOut(program, invocation, this.services.paging);
    this.services.notify({
      type: 'programPlaced',
      pid: this.pid,
      program: index,
      bias: layout.executable.bias,
    });
    return new Load(this, layout, invocation, imageFile(index));
  }

  override deliver({ cause, ...info }: Raised): KernelPath {
    return new DeliverSignal(this, info, cause);
  }

  override serveRequests(requests: number): KernelPath {
    return new AttendSignals(this, requests);
  }

  override allocateThread(): Thread | undefined {
    const thread = super.allocateThread();
    if (thread) this.kernel.threadState.clear(thread);
    return thread;
  }

  override exitThread(code: number): KernelPath {
    return new ExitThread(this, [BigInt(code)]);
  }

  override interrupt(interrupt: Interrupt): KernelPath {
    return interrupt.vector === BARRIER
      ? new BarrierHandler(this, interrupt.from)
      : super.interrupt(interrupt);
  }

  override pendingWork(): KernelPath {
    const { thread, leaving } = this;
    if (thread && leaving !== undefined && leaving !== 'exit') {
      this.kernel.threadState.add(thread, leaving === 'yield' ? 'preemptions' : 'sleeps', 1);
      this.charge();
    }
    return super.pendingWork();
  }

  override announce(): void {
    CHARGED.forEach((name, index) => (this.charged[index] = this.counters[Counter[name]]));
    super.announce();
  }

  /** Brings the current thread's usage up to date. */
  charge(): void {
    const { kernel, current, counters, charged, cpu } = this;
    const cycles = cpu.cycles - charged[0];
    CHARGED.forEach((name, index) => {
      kernel.threadState.add(current, name, counters[Counter[name]] - charged[index]);
      charged[index] = counters[Counter[name]];
    });
    if (kernel.cpuTimers.value === 0) return;
    cpu.host.post(kernel.timers, { type: 'charge', pid: this.pid, tid: current.tid.value, cycles });
  }
}
