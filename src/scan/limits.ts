export const UNIT_SECONDS = 120;
/** The heap of one worker. */
export const WORKER_HEAP_MIB = 2048;
export const WORKER_YOUNG_HEAP_MIB = 96;
export const WORKER_STACK_MIB = 64;
/** By default there are no more workers than the machine has this much memory for. */
export const MEMORY_MIB_PER_WORKER = 512;
export const CACHE_MIB = 2048;

/** Up to this size a project is scanned on the calling thread, because starting workers would take longer. */
export const TINY_PROJECT = { units: 16, bytes: 128 * 1024 };
