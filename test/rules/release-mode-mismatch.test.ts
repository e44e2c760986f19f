import { inCpp, pairing } from "../support/pairing.js";

inCpp(
  "through wrappers, and in a project's guard",
  `
class Rw {
public:
  void read() { mu_.lock_shared(); }
  void done_reading() { mu_.unlock_shared(); }
  void done_writing() { mu_.unlock(); }
private:
  std::shared_mutex mu_;
};
static Rw rw;
void good() { rw.read(); rw.done_reading(); }
void bad() {
  rw.read();
  rw.done_writing(); // expect: release-mode-mismatch
}`,
);

pairing("a downgrade, here or in a callee, changes the mode", {
  "a.c": `#include <linux/rwsem.h>
int work(void);
static int shrink(struct rw_semaphore *sem) { if (work()) return 0; downgrade_write(sem); return 1; }
void here(struct rw_semaphore *sem) { down_write(sem); downgrade_write(sem); up_read(sem); }
void below(struct rw_semaphore *sem) { down_write(sem); if (shrink(sem)) up_read(sem); else up_write(sem); }
void bad(struct rw_semaphore *sem) {
  down_write(sem);
  downgrade_write(sem);
  up_write(sem); // expect: release-mode-mismatch
}`,
});
