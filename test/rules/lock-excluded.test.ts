import { STD, testVariants } from "../support/variants.js";

const ONLY = { rules: ["lock-excluded", "double-lock"] };

testVariants(
  "a.cpp",
  `${STD}\nstruct Box { std::mutex mu; int n; void flush() EXCLUDES(mu); };`,
  {
    "one result where the callee also takes the lock": `void Box::flush() { Guard g(mu); n = 0; }
    void bad(Box &b) { Guard g(b.mu); b.flush(); } // expect: lock-excluded
    void other(Box &a, Box &b) { Guard g(a.mu); b.flush(); }`,
    "through helpers in another file": {
      "a.cpp": `void helper(Box &b) { b.flush(); }
      void drops(Box &b) { b.mu.unlock(); b.flush(); b.mu.lock(); }
      void chosen(Box &b, bool now) { if (now) b.flush(); }`,
      "b.cpp": `void helper(Box &b), drops(Box &b), chosen(Box &b, bool now);
      void good(Box &b) { helper(b); Guard g(b.mu); drops(b); chosen(b, false); }
      void bad(Box &b) { Guard g(b.mu); helper(b); } // expect: lock-excluded
      void asked(Box &b) { Guard g(b.mu); chosen(b, true); } // expect: lock-excluded`,
    },
    "held by the caller's own contract": "void bad(Box &b) REQUIRES(b.mu) { b.flush(); } // expect: lock-excluded",
    "a thread starts with nothing held":
      "void good(Box &b) { Guard g(b.mu); std::thread([&] { b.flush(); }).detach(); }",
  },
  ONLY,
);
