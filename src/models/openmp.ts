import { acquire, calls, destroy, init, release, tryAcquire } from "./build.js";
import type { Library } from "./library.js";

/** OpenMP's lock routines. Its pragmas are statements, and are lowered as such. */
export const openmp: Library = {
  name: "openmp",
  headers: ["omp.h"],
  types: {
    omp_lock_t: { kind: "lock", needsInit: "always" },
    omp_nest_lock_t: { kind: "lock", needsInit: "always", recursive: true },
  },
  functions: calls({
    "omp_init_lock[_with_hint]": init(1),
    "omp_init_nest_lock[_with_hint]": init(1, { as: "recursive-mutex" }),
    "omp_destroy_[nest_]lock": destroy(1),
    omp_set_lock: acquire(1),
    omp_set_nest_lock: acquire(1, { recursive: true }),
    omp_test_lock: tryAcquire(1, "true"),
    omp_test_nest_lock: tryAcquire(1, "positive", { failure: [0], recursive: true }),
    "omp_unset_[nest_]lock": release(1),
  }),
};
