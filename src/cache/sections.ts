const LENGTH_BYTES = 4;

/** Joins a JSON header and some byte strings, in a buffer of its own that can be handed to another thread. */
export function joinSections(header: unknown, sections: Uint8Array[]): Uint8Array {
  const all = [Buffer.from(JSON.stringify(header)), ...sections];
  const bytes = Buffer.allocUnsafeSlow(all.reduce((sum, section) => sum + LENGTH_BYTES + section.length, 0));
  let offset = 0;
  for (const section of all) {
    offset = bytes.writeUInt32LE(section.length, offset);
    bytes.set(section, offset);
    offset += section.length;
  }
  return bytes;
}

export function splitSections<Header>(joined: Uint8Array): { header: Header; sections: Buffer[] } {
  const bytes = Buffer.from(joined.buffer, joined.byteOffset, joined.length);
  const sections: Buffer[] = [];
  for (let offset = 0; offset < bytes.length;) {
    const start = offset + LENGTH_BYTES;
    offset = start + bytes.readUInt32LE(offset);
    sections.push(bytes.subarray(start, offset));
  }
  return { header: JSON.parse(sections[0].toString()) as Header, sections: sections.slice(1) };
}
