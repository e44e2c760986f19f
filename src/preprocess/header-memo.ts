import type { Contents, SourceFile } from "./includes/files.js";
import { MAX_VARIANTS } from "./limits.js";
import type { Footprint } from "./macros/macro-table.js";
import type { Chunk } from "./output/chunk.js";
import type { Profile } from "./profiles.js";
import type { Reading, SegmentReader } from "./segment-reader.js";
import type { Segment } from "./segment.js";
import type { Workspace } from "./workspace.js";

/** One outcome of a run of a header, with all that it depended on. */
interface Variant extends Footprint {
  profile: Profile;
  macrosOnly: boolean;
  segment: Segment;
}

export interface Header extends Contents {
  /** By the token that the run starts at, most recently made first. */
  variants: Map<number, Variant[]>;
  /** By hash, so that variants with equal text share it. */
  chunks: Map<string, Chunk>;
  /** The last unit that read it, and the last in which it was marked to be read only once. */
  lastUnit: number;
  onceInUnit: number;
}

/** Rough sizes of the objects around the arrays. */
const DIRECTIVE_BYTES = 250;
const VARIANT_BYTES = 700;

/** Lexes each header once, and preprocesses each run of it once for each set of macros that makes a difference. */
export class HeaderMemo {
  /** An estimate of the memory held. */
  byteSize = 0;
  private readonly headers = new Map<SourceFile, Header>();

  constructor(
    private readonly workspace: Workspace,
    private readonly reader: SegmentReader,
  ) {}

  headerOf(file: SourceFile): Header {
    let header = this.headers.get(file);
    if (!header) {
      const { hash, text } = this.workspace.files.read(file);
      header = { hash, text, variants: new Map(), chunks: new Map(), lastUnit: 0, onceInUnit: 0 };
      this.headers.set(file, header);
      if (!(text instanceof Error)) this.byteSize += 8 * text.tokens.length + DIRECTIVE_BYTES * text.directives.length;
    }
    return header;
  }

  /** Gives what `SegmentReader.read` would, and leaves the macros as it would. */
  read(header: Header, reading: Reading, from: number, steps: number): Segment {
    const { table, scope } = this.workspace;
    let variants = header.variants.get(from);
    if (!variants) header.variants.set(from, (variants = []));
    for (const variant of variants) {
      if (variant.profile !== scope.profile || variant.macrosOnly !== reading.macrosOnly) continue;
      if (!table.matches(variant.reads) || !findsSameHeaders(variant.segment, reading)) continue;
      table.apply(variant.writes);
      return variant.segment;
    }
    const variant = this.record(header, reading, from, steps);
    if (variants.unshift(variant) > MAX_VARIANTS) this.byteSize -= sizeOf(variants.pop() ?? variant);
    this.byteSize += sizeOf(variant);
    return variant.segment;
  }

  private record(header: Header, reading: Reading, from: number, steps: number): Variant {
    const { table, scope } = this.workspace;
    table.startRecording();
    const segment = this.reader.read(reading, from, steps);
    const { reads, writes } = table.stopRecording(this.reader.usedStrings);
    if (segment.chunk) segment.chunk = this.share(header, segment.chunk);
    return { reads, writes, profile: scope.profile, macrosOnly: reading.macrosOnly, segment };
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
  return headerTests.length === 0 || headerTests.every(({ request, found }) => reading.hasHeader(request) === found);
}

function sizeOf({ reads, writes }: Variant): number {
  return reads.byteLength + writes.byteLength + VARIANT_BYTES;
}
