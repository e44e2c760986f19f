import { calls, guard, names, NO_RETURN, RETURN_FIRST, table } from "./build.js";
import { commonFunctions, commonTypes, container, THREAD_METHODS } from "./cpp-shapes.js";
import type { Library, TypeModel } from "./library.js";

export const std: Library = {
  name: "std",
  headers: names(`algorithm any array atomic barrier bit bitset charconv chrono codecvt compare complex concepts
    condition_variable coroutine deque exception execution expected filesystem format forward_list fstream functional
    future generator initializer_list iomanip ios iosfwd iostream istream iterator latch limits list locale map memory
    memory_resource mutex new numbers numeric optional ostream print queue random ranges ratio regex scoped_allocator
    semaphore set shared_mutex source_location span sstream stack stdexcept stop_token streambuf string string_view
    syncstream system_error thread tuple type_traits typeindex typeinfo unordered_{map,set} utility valarray variant
    vector version c{assert,ctype,errno,fenv,float,inttypes,iso646,limits,locale,math,setjmp,signal,string,time}
    cstd{arg,bool,def,int,io,lib} c{uchar,wchar,wctype} bits/stdc++.h`),
  types: {
    ...commonTypes("std"),
    ...table<TypeModel>({
      "std::scoped_lock": guard({ many: true, tags: { adopt_lock: "adopt" } }),
      "std::thread": { kind: "thread", onDestroy: "terminate", methods: THREAD_METHODS },
      "std::jthread": { kind: "thread", onDestroy: "join", methods: THREAD_METHODS },
      "std::stop_{source,token}": { kind: "synchronized" },
      "std::{unique,auto}_ptr": { kind: "pointer" },
      "std::move_only_function": { kind: "function" },
      "std::[pmr::]vector": container({ element: 1, relocates: true }),
      "std::{array,deque,list,forward_list,queue,stack,priority_queue} std::[unordered_][multi]set": container({
        element: 1,
      }),
      "std::[unordered_][multi]map": container({ element: 2, map: true }),
      "std::[w,u8,u16,u32,basic_]string": container({ relocates: true }),
    }),
  },
  functions: {
    ...commonFunctions("std"),
    ...calls({
      "std::{terminate,unreachable,rethrow_exception,throw_with_nested}": NO_RETURN,
      "std::{as_const,launder,mem_fn}": RETURN_FIRST,
      "std::bind_front": { do: "bind" },
      "std::invoke": { do: "invoke", run: 1 },
    }),
  },
};
