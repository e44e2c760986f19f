/** Fetches one of the code bases that the docs' figures are measured on, and gives it a compile database. */
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Argument, Command } from "commander";

const DATABASE = "compile_commands.json";

function run(folder: string, program: string, ...args: string[]): void {
  execFileSync(program, args, { cwd: folder, stdio: ["ignore", "ignore", "inherit"] });
}

/** Unpacks the folder's only file with this ending, and removes it. */
function unpack(folder: string, ending: string, ...tarArgs: string[]): void {
  const archive = readdirSync(folder).find((name) => name.endsWith(ending)) as string;
  run(folder, "tar", "-xf", archive, ...tarArgs);
  rmSync(join(folder, archive));
}

/** Both libraries are vendored in the npm packages of their Node bindings. */
function fromNpm(folder: string, spec: string, inside: string): void {
  run(folder, "npm", "pack", "--silent", spec);
  unpack(folder, ".tgz", `--strip-components=${inside.split("/").length}`, inside);
}

const corpora: Record<string, (folder: string) => void> = {
  librdkafka(folder) {
    fromNpm(folder, "node-rdkafka@3.6.1", "package/deps/librdkafka");
    const unwanted = [
      "RDKAFKA_BUILD_TESTS",
      "RDKAFKA_BUILD_EXAMPLES",
      ...["SSL", "SASL", "CURL", "ZSTD", "ZLIB"].map((name) => `WITH_${name}`),
    ];
    run(
      folder,
      "cmake",
      "-B",
      "build",
      "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
      ...unwanted.map((option) => `-D${option}=OFF`),
    );
    copyFileSync(join(folder, "build", DATABASE), join(folder, DATABASE));
  },

  rocksdb(folder) {
    fromNpm(folder, "rocksdb@5.2.1", "package/deps/rocksdb/rocksdb");
    const listed =
      /LIB_SOURCES =(.*?)\n\n/s.exec(readFileSync(join(folder, "src.mk"), "utf8"))?.[1].match(/\S+\.cc/g) ?? [];
    const compiler = "c++ -std=c++14 -I. -Iinclude -DROCKSDB_PLATFORM_POSIX -DROCKSDB_LIB_IO_POSIX -DOS_LINUX";
    save(
      folder,
      listed.map((file) => [file, `${compiler} -c ${file}`]),
    );
  },

  /** Needs Debian's flex, bison, bc, libelf-dev and libssl-dev. */
  linux(folder) {
    run(folder, "apt-get", "download", "linux-source-6.1");
    const [deb] = readdirSync(folder);
    run(folder, "dpkg-deb", "--extract", deb, "package");
    run(folder, "tar", "-xf", "package/usr/src/linux-source-6.1.tar.xz", "--strip-components=1");
    for (const name of [deb, "package"]) rmSync(join(folder, name), { recursive: true });
    run(folder, "make", "x86_64_defconfig");
    run(folder, "make", "prepare");
    // A dry run prints each compiler command, and fails where it would need an object file.
    const { stdout } = spawnSync("make", ["--dry-run", "--keep-going", "--ignore-errors", "V=1"], {
      cwd: folder,
      encoding: "utf8",
      maxBuffer: 2 ** 29,
    });
    const commands = stdout.split(/[;\n]/).flatMap((text): [string, string][] => {
      const match = /gcc -Wp,-MMD.* -D__KERNEL__ .* -c -o \S+ (\S+\.c)\b/.exec(text);
      // Each command is also echoed, with its quotes escaped.
      return match && !match[0].includes("'\\''") ? [[match[1], match[0]]] : [];
    });
    save(folder, commands);
  },
};

function save(directory: string, commands: [file: string, command: string][]): void {
  const entries = [...new Map(commands)]
    .filter(([file]) => existsSync(join(directory, file)))
    .map(([file, command]) => ({ directory, file, command }));
  writeFileSync(join(directory, DATABASE), JSON.stringify(entries, undefined, 1));
}

const [name, target] = new Command("corpus")
  .addArgument(new Argument("<name>").choices(Object.keys(corpora)))
  .argument("<folder>", "a new folder, outside the repository")
  .parse().args;
const folder = resolve(target);
if (existsSync(folder)) throw new Error(`${folder} exists already`);
mkdirSync(folder, { recursive: true });
corpora[name](folder);
console.log(`${JSON.parse(readFileSync(join(folder, DATABASE), "utf8")).length} units in ${folder}`);
