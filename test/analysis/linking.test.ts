// Names and types across files, as the pairing rules see them.
import { C, CPP, pairing } from "../support/pairing.js";

const LOCKS = "{ pthread_mutex_lock(&b->mu); pthread_mutex_unlock(&b->mu); }";
const BOX = "#include <pthread.h>\nstruct box { pthread_mutex_t mu; };\n";

pairing("C++ calls C", {
  "box.h": BOX,
  "a.c": `#include "box.h"\nvoid touch(struct box *b) ${LOCKS}`,
  "b.cpp": `#include "box.h"
extern "C" void touch(box *);
void bad(box *b) { pthread_mutex_lock(&b->mu); touch(b); pthread_mutex_unlock(&b->mu); } // expect: double-lock`,
});

pairing("a strong definition wins over a weak one", {
  "a.c": `${C}__attribute__((weak)) void hook(struct box *b) ${LOCKS}`,
  "b.c": `${C}void hook(struct box *b) { b->n = 0; }`,
  "c.c": `${C}void hook(struct box *);\nvoid fine(struct box *b) { pthread_mutex_lock(&b->mu); hook(b); pthread_mutex_unlock(&b->mu); }`,
});

pairing("of two programs that define one name, the nearer is meant", {
  "one/lib.c": `${C}void touch(struct box *b) ${LOCKS}`,
  "one/use.c": `${C}void touch(struct box *);\nvoid bad(struct box *b) { pthread_mutex_lock(&b->mu); touch(b); pthread_mutex_unlock(&b->mu); } // expect: double-lock`,
  "two/lib.c": `${C}void touch(struct box *b) { b->n = 0; }`,
  "two/use.c": `${C}void touch(struct box *);\nvoid fine(struct box *b) { pthread_mutex_lock(&b->mu); touch(b); pthread_mutex_unlock(&b->mu); }`,
});

pairing("unnamed namespaces keep equal names apart", {
  "a.cpp": `${CPP}namespace { std::mutex mu; }\nvoid inner() { std::lock_guard<std::mutex> hold(mu); }`,
  "b.cpp": `${CPP}namespace { std::mutex mu; }\nvoid inner();\nvoid outer() { std::lock_guard<std::mutex> hold(mu); inner(); }`,
});

pairing("a prototype and a definition that spell a type differently", {
  "a.h": `${CPP}struct Store { using Key = long; void put(Key); void put(const char *); void fill(); std::mutex mu; };`,
  "a.cpp": `#include "a.h"\nvoid Store::put(long) { std::lock_guard<std::mutex> hold(mu); }\nvoid Store::put(const char *) {}`,
  "b.cpp": `#include "a.h"
void Store::fill() {
  std::lock_guard<std::mutex> hold(mu);
  put(static_cast<const char *>(nullptr));
  put(Key(3)); // expect: double-lock
}`,
});

pairing("the object around a member", {
  "a.c": `#include <linux/mutex.h>
struct work { int pending; };
struct dev { struct mutex mu; struct work work; };
static void run(struct work *w) { struct dev *d = container_of(w, struct dev, work); mutex_lock(&d->mu); mutex_unlock(&d->mu); }
void bad(struct dev *d) { mutex_lock(&d->mu); run(&d->work); mutex_unlock(&d->mu); } // expect: double-lock`,
});
