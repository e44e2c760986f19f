import type { Contents, SourceFile } from "./includes/files.js";
import type { LexedText } from "./lex/lexer.js";
import { MAX_VARIANTS } from "./limits.js";
import type { Footprint } from "./macros/macro-table.js";
import type { Chunk } from "./output/chunk.js";
import type { Profile } from "./profiles.js";
import type { Reading, SegmentReader } from "./segment-reader.js";
import type { Segment } from "./segment.js";
import type { Workspace } from "./workspace.js";

/** One outcome of a run of a header, with all that it depended on. */
export interface Variant extends Footprint {
  profile: Profile;
  macrosOnly: boolean;
  segment: Segment;
  /** The run that follows, if any does. */
  next: Run | undefined;
  older: Variant | undefined;
}

/** A place in a header where a run starts. */
export interface Run {
  from: number;
  newest: Variant | undefined;
}

export interface Header extends Contents {
  /** The macro that, once defined, makes the whole file empty; 0 if there is none. */
  guard: number;
  /** The last unit that read it, and the last in which it was marked to be read only once. */
  lastUnit: number;
  onceInUnit: number;
  firstRun: Run;
  laterRuns: Map<number, Run>;
  /** By hash, so that variants with equal text share it. */
  chunks: Map<string, Chunk>;
}

/** Rough sizes of the objects around the arrays. */
const DIRECTIVE_BYTES = 80;
const VARIANT_BYTES = 700;

/** Lexes each header once, and preprocesses each run of it once for each set of macros that makes a difference. */
export class HeaderMemo {
  /** An estimate of the memory held. */
  byteSize = 0;
  private readonly headers: (Header | undefined)[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly reader: SegmentReader,
  ) {}

  headerOf(file: SourceFile): Header {
    let header = file.id < this.headers.length ? this.headers[file.id] : undefined;
    if (!header) {
      const { hash, text } = this.workspace.files.read(file);
      const guard = text instanceof Error ? 0 : guardOf(text);
      const firstRun = { from: 0, newest: undefined };
      header = { hash, text, guard, lastUnit: 0, onceInUnit: 0, firstRun, laterRuns: new Map(), chunks: new Map() };
      while (this.headers.length < file.id) this.headers.push(undefined);
      this.headers[file.id] = header;
      if (!(text instanceof Error)) this.byteSize += 8 * text.tokens.length + DIRECTIVE_BYTES * text.directives.length;
    }
    return header;
  }

  /** Gives what `SegmentReader.read` would, and leaves the macros as it would. */
  read(header: Header, run: Run, reading: Reading, steps: number): Variant {
    const { table, scope } = this.workspace;
    let count = 0;
    for (let variant = run.newest; variant; variant = variant.older) {
      if (++count === MAX_VARIANTS) variant.older = undefined;
      if (variant.profile !== scope.profile || variant.macrosOnly !== reading.macrosOnly) continue;
      if (!table.matches(variant) || !findsSameHeaders(variant.segment, reading)) continue;
      table.apply(variant);
      return variant;
    }
    return (run.newest = this.record(header, run, reading, steps));
  }

  private record(header: Header, run: Run, reading: Reading, steps: number): Variant {
    const { table, scope } = this.workspace;
    table.startRecording();
    const segment = this.reader.read(reading, run.from, steps);
    const { readsFrom, writesFrom, end } = table.stopRecording(this.reader.usedStrings);
    if (segment.chunk) segment.chunk = this.share(header, segment.chunk);
    const from = segment.resumesAt;
    let next = header.laterRuns.get(from);
    if (!next && from >= 0) header.laterRuns.set(from, (next = { from, newest: undefined }));
    this.byteSize += VARIANT_BYTES;
    const { macrosOnly } = reading;
    return { readsFrom, writesFrom, end, profile: scope.profile, macrosOnly, segment, next, older: run.newest };
  }

  private share(header: Header, chunk: Chunk): Chunk {
    const known = header.chunks.get(chunk.hash);
    if (known) return known;
    header.chunks.set(chunk.hash, chunk);
    this.byteSize += 8 * chunk.symbols.length + VARIANT_BYTES;
    return chunk;
  }
}

function findsSameHeaders({ headerTests }: Segment, reading: Reading): boolean {
  return !headerTests || headerTests.every(({ request, found }) => reading.hasHeader(request) === found);
}

function guardOf({ tokens, directives }: LexedText): number {
  const first = directives.at(0);
  if (first?.name !== "ifndef" || first.from !== 2 || first.from === first.to) return 0;
  return first.next?.name === "endif" && first.next.to === tokens.length - 1 ? tokens[first.from] >> 2 : 0;
}
