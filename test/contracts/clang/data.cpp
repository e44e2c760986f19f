// The attributes on data.
#include "locks.h"

struct Point { int x; void move(); int length() const; };
void change(int &value);
void inspect(const Point &point);
void copy(Point point);

struct Store {
  Mutex mu;
  int count A(guarded_by(mu));
  int cells[4] A(guarded_by(mu));
  Point corner A(guarded_by(mu));
  int *target A(pt_guarded_by(mu));
  Point *origin A(pt_guarded_by(mu));
  int loose A(guarded_var);
  int *far A(pt_guarded_var);

  Store() { count = 0; }
  ~Store() { count = 0; }

  void good() { Hold h(&mu); count = *target + loose + *far; corner.move(); origin->x++; change(count); }
  int goodReader() { ReadHold h(mu); inspect(corner); return count + cells[1] + corner.length(); }
  bool pointerOnly() { return target != nullptr; }
  int *addressOnly() { return &count; }

  int read() { return count; } // expect: guarded-access
  void write() { count = 1; } // expect: guarded-access
  void element() { cells[2] = 1; } // expect: guarded-access
  void member() { corner.x = 1; } // expect: guarded-access
  void method() { corner.move(); } // expect: guarded-access
  void pointee() { *target = 1; } // expect: guarded-access
  void pointeeElement() { target[1] = 1; } // expect: guarded-access
  int pointeeMember() { return origin->x; } // expect: guarded-access // allow: inconsistent-guard
  void pointeeMethod() { origin->move(); } // expect: guarded-access
  void byReference() { change(count); } // expect: guarded-access
  void byConstReference() { inspect(corner); } // expect: guarded-access
  void byValue() { copy(corner); } // expect: guarded-access
  int &returned() { return count; } // expect: guarded-access
  void anyLock() { loose++; } // expect: guarded-access
  void anyLockPointee() { *far = 1; } // expect: guarded-access
  void underReadLock() { ReadHold h(mu); count++; } // expect: guarded-access
  void otherObject(Store &other) { Hold h(&mu); other.count = count; } // expect: guarded-access
  void unchecked() A(no_thread_safety_analysis) { count++; }
};

Mutex global;
int total A(guarded_by(global));
void goodGlobal() { Hold h(&global); total++; }
void badGlobal() { total++; } // expect: guarded-access

struct Child {
  Store *parent;
  Mutex *shared;
  int mine A(guarded_by(parent->mu));
  int ours A(guarded_by(shared));
  void good() { Hold a(&parent->mu); mine++; }
  void goodPointer() { Hold a(shared); ours++; }
  void bad() { mine++; } // expect: guarded-access
  void badPointer() { ours++; } // expect: guarded-access
  void wrongLock() { Hold a(&global); ours++; } // expect: guarded-access
};
