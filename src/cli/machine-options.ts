import type { Command } from 'commander';

/** As the user typed them. */
export interface MachineFlags {
  kernel?: string;
  preset?: string;
  mmu?: string;
  cpus?: string;
  memory?: string;
  swap?: string;
  shootdown?: string;
  bug?: string;
  file?: string[];
  initramfs?: string;
  set?: string[];
  ignore?: string[];
  setting?: string[];
}

export const TARGET_HELP = 'a built-in scenario, a .ts, .js or .json scenario, or a program image';

const ONE_MACHINE = {
  cpus: 'from 1 to 256 (default: 2)',
  shootdown: 'how TLBs are shot down, or FILE#EXPORT of your own (default: mask)',
};

/** For a command that runs a guest. `help` describes the options that a sweep takes differently. */
export function addMachineOptions(command: Command, help = ONE_MACHINE): Command {
  const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  return command
    .showHelpAfterError("Add --help to see what is accepted. The guest's own options go after --.")
    .optionsGroup('Machine options:')
    .option('--kernel <name>', 'the kernel (default: unix)')
    .option('--preset <name>', 'a machine to start from, such as pentium-4')
    .option('--mmu <name>', "the translation hardware (default: the kernel's own)")
    .option('--cpus <count>', help.cpus)
    .option('--memory <size>', 'up to 3GiB (default: 64MiB)')
    .option('--swap <size>', 'a disk to swap to, up to 3GiB (default: none)')
    .option('--shootdown <name>', help.shootdown)
    .option('--bug <name>', 'give the kernel a bug that a real one had')
    .option('--file <host[:guest]>', 'copy a file in (default: to the same path)', collect)
    .option('--initramfs <archive>', 'copy in the files of a cpio archive')
    .option(
      '--set <name=value>',
      'any other machine setting, such as tlbEntries=64 or prices.step=40',
      collect,
    )
    .option('--setting <name=value>', "one of the kernel's own settings", collect)
    .option('--ignore <kind>', 'do not report this kind of violation, such as break-before-make', collect)
    .optionsGroup('Options:');
}
