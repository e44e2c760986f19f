import path from "node:path";
import type { Language } from "../ir/unit.js";

const C_SOURCES = ["c", "i"];
const CXX_SOURCES = ["cc", "cpp", "cxx", "c++", "cp", "ii", "cppm", "ixx"];
const CXX_HEADERS = ["hh", "hpp", "hxx", "h++", "inl", "ipp", "tcc", "tpp"];

function extensionOf(file: string): string {
  return path.extname(file).slice(1).toLowerCase();
}

export function isHeader(file: string): boolean {
  const extension = extensionOf(file);
  return extension === "h" || CXX_HEADERS.includes(extension);
}

/** The language that a compiler infers from a file's name, if it is C or C++. */
export function languageOf(file: string): Language | undefined {
  if (file.endsWith(".C")) return "c++";
  const extension = extensionOf(file);
  if (extension === "h" || C_SOURCES.includes(extension)) return "c";
  return CXX_SOURCES.includes(extension) || CXX_HEADERS.includes(extension) ? "c++" : undefined;
}
