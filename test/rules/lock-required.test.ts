import { STD, testVariants } from "../support/variants.js";

const ONLY = { rules: ["lock-required", "guarded-access"] };

testVariants(
  "a.cpp",
  `${STD}\nstruct Box { std::mutex mu; int n GUARDED_BY(mu); void grow() REQUIRES(mu); virtual void step() REQUIRES(mu); };`,
  {
    "through a helper in another file": {
      "a.cpp": "void Box::grow() { n++; } void helper(Box &b) { b.grow(); }",
      "b.cpp": `void helper(Box &b);
      void good(Box &b) { Guard g(b.mu); helper(b); }
      void bad(Box &b) { helper(b); } // expect: lock-required`,
    },
    "a virtual call, and an override that inherits the contract": `struct Big : Box { void step() override { n++; } };
    void good(Box &b) { Guard g(b.mu); b.step(); }
    void bad(Box &b) { b.step(); } // expect: lock-required`,
    "after the guard has let go":
      "void bad(Box &b) { Unique g(b.mu); b.grow(); g.unlock(); b.grow(); } // expect: lock-required",
    "a lock that is a parameter": `void under(std::mutex &m) REQUIRES(m);
    void good(Box &b) { Guard g(b.mu); under(b.mu); }
    void bad(Box &a, Box &b) { Guard g(a.mu); under(b.mu); } // expect: lock-required`,
    "two locks": `void both(Box &a, Box &b) REQUIRES(a.mu, b.mu);
    void good(Box &a, Box &b) { std::scoped_lock g(a.mu, b.mu); both(a, b); }
    void bad(Box &a, Box &b) { Guard g(a.mu); both(a, b); } // expect: lock-required`,
    "a local object": "void bad() { Box b; b.grow(); } // expect: lock-required",
  },
  ONLY,
);
