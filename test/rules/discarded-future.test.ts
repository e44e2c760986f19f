import { markedTests } from "../threads/check.js";

const { cpp } = markedTests("discarded-future");

cpp(
  "a future dropped at the call, or from a wrapper",
  `
  void work();
  std::future<void> later() { return std::async(std::launch::async, work); }
  void direct() { std::async(std::launch::async, [] { work(); }); } // expect: discarded-future
  void cast() { (void)std::async(std::launch::async, work); } // expect: discarded-future
  void wrapped() { later(); } // expect: discarded-future
  void shared() { auto task = std::async(std::launch::async, work).share(); work(); }
  void kept() { auto task = later(); work(); }
  void waited() { later().get(); }`,
);

cpp(
  "a promise's future does not wait when it is dropped",
  `
  std::promise<int> promise;
  std::future<int> answer() { return promise.get_future(); }
  void ignore() { answer(); }`,
);
