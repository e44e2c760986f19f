import { InputError } from "../ir/notice.js";
import { explainRule, listRules, printable, renderLockMap, type LOCK_MAP_FORMATS } from "../report/index.js";
import { ruleCatalog } from "../rules/catalog/index.js";
import type { Shard } from "../scan/index.js";
import { resolveRuleName } from "../scan/rule-selection.js";
import type { ProjectFlags } from "./flags.js";
import { openOutput } from "./output.js";
import { EXIT, runOnProject, say, type ExitCode } from "./run.js";
import { failsStrictly } from "./scan-command.js";

export interface IndexFlags extends ProjectFlags {
  shard?: Shard;
  strict?: boolean;
}

export interface LocksFlags extends ProjectFlags {
  format: (typeof LOCK_MAP_FORMATS)[number];
  output: string;
}

export function indexCommand(path: string, flags: IndexFlags): Promise<ExitCode> {
  if (!flags.cache) throw new InputError("index fills a cache, so --no-cache leaves it nothing to do");
  const shard = flags.shard ?? { index: 1, count: 1 };
  return runOnProject(path, flags, {
    compute: (scanner) => scanner.index(shard),
    present({ units, failures }, { plan }) {
      for (const { file, message } of failures) say(`${file}: ${message}`);
      const share = `shard ${shard.index}/${shard.count} of ${plan.units.length}`;
      process.stdout.write(`Indexed ${units - failures.length} of ${units} units (${share}).\n`);
      if (units > 0 && failures.length === units) return EXIT.failed;
      return flags.strict && failsStrictly(failures) ? EXIT.failed : EXIT.completed;
    },
  });
}

export function locksCommand(path: string, flags: LocksFlags): Promise<ExitCode> {
  const write = openOutput(flags.output);
  return runOnProject(path, flags, {
    options: { lockMap: true, disable: ruleCatalog.map(({ id }) => id) },
    compute: (scanner) => scanner.scan(),
    present({ lockMap, coverage }) {
      write(renderLockMap(lockMap, flags.format));
      const units = coverage.units - coverage.unitsAnalyzed;
      const functions = coverage.functions - coverage.functionsAnalyzed;
      if (units + functions > 0) say(`skipped units: ${units}, functions: ${functions}; 'lockscope scan' lists them`);
      return EXIT.completed;
    },
  });
}

export function summaryCommand(name: string, path: string, flags: ProjectFlags): Promise<ExitCode> {
  return runOnProject(path, flags, {
    compute: (scanner) => scanner.describe(name),
    present(lines) {
      if (lines.length === 0) throw new InputError(`no function named '${name}' is defined in ${path}`);
      process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(""));
      return EXIT.completed;
    },
  });
}

export function explainCommand(name: string | undefined): ExitCode {
  const pages = name === undefined ? [listRules()] : resolveRuleName(name).map(explainRule);
  if (pages.length === 0) throw new InputError(`${name} is a number of MSVC's that no rule answers to`);
  process.stdout.write(pages.join("\n"));
  return EXIT.completed;
}
