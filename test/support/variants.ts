import { test } from "node:test";
import { checkMarks, type SourceOptions } from "./scan-sources.js";

/** One file's text, or several files by name. */
type Variant = string | Record<string, string>;

/**
 * Makes a test of each named variant. Its text follows `head`, in `file`. Where it has several files, `head` is
 * `head.h`, which each of the others includes.
 */
export function testVariants(
  file: string,
  head: string,
  variants: Record<string, Variant>,
  options: SourceOptions = {},
): void {
  for (const [name, variant] of Object.entries(variants)) {
    test(name, async () => void (await checkMarks(filesOf(file, head, variant), options)));
  }
}

function filesOf(file: string, head: string, variant: Variant): Record<string, string> {
  if (typeof variant === "string") return { [file]: `${head}\n${variant}\n` };
  const files = Object.entries(variant).map(([name, text]) => [name, `#include "head.h"\n${text}\n`]);
  return { "head.h": `#pragma once\n${head}\n`, ...Object.fromEntries(files) };
}

export const POSIX = `#include <pthread.h>
  #include <stdlib.h>
  #include <string.h>
  #define lock pthread_mutex_lock
  #define unlock pthread_mutex_unlock
  #define init(m) pthread_mutex_init(m, NULL)
  #define destroy pthread_mutex_destroy
  struct box { pthread_mutex_t mu; pthread_cond_t cv; int n; struct box *next; };`;

export const STD = `#include <condition_variable>
  #include <memory>
  #include <mutex>
  #include <shared_mutex>
  #include <thread>
  #include <vector>
  using Guard = std::lock_guard<std::mutex>;
  using Unique = std::unique_lock<std::mutex>;`;

/** A project's own lock and guard classes. */
export const WRAPPERS = `#include <pthread.h>
  #include <vector>
  class Mutex {
  public:
    Mutex() { pthread_mutex_init(&raw, nullptr); }
    ~Mutex() { pthread_mutex_destroy(&raw); }
    void Lock() { pthread_mutex_lock(&raw); }
    void Unlock() { pthread_mutex_unlock(&raw); }
    pthread_mutex_t raw;
  };
  class Locker {
  public:
    explicit Locker(Mutex &m) : mu(m) { mu.Lock(); }
    ~Locker() { mu.Unlock(); }
  private:
    Mutex &mu;
  };`;
