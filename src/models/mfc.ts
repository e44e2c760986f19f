import {
  acquire,
  argumentIs,
  ASSERT,
  awaits,
  calls,
  destroy,
  guard,
  init,
  macros,
  names,
  NO_RETURN,
  OWNS,
  release,
  RETURNS_ZERO,
  signal,
  spawn,
  table,
  tryAcquire,
} from "./build.js";
import { container } from "./cpp-shapes.js";
import type { Library, TypeModel } from "./library.js";

const RETURNS_TRUE = { result: 1 } as const;
const TIMED_LOCK = tryAcquire("this", "true", {
  ...RETURNS_TRUE,
  certainIf: argumentIs(1, null, "INFINITE", 0xffffffff, -1),
});
const ATL_LOCK = { Lock: acquire("this", RETURNS_ZERO), Unlock: release("this", RETURNS_ZERO) };

const METHODS = {
  mutators: `Add[Head,Tail] Append[Format] Copy Empty Format Insert[At,Before,After] Make{Upper,Lower} Replace
    Remove[All,At,Head,Tail,Key] SetAt[Grow] SetSize Trim[Left,Right]`,
  elements: "GetAt ElementAt Get{Head,Tail}",
};

/** MFC and ATL. Other code has classes of its own with these names. */
export const mfc: Library = {
  name: "mfc",
  when: { macros: ["_AFXDLL", "_AFX", "_ATL_VER"], headers: names("afx* atl{base,core,com,sync,str,coll}.h") },
  headers: names("afx* atl{base,core,com,sync,str,coll}.h"),
  types: table<TypeModel>({
    // It ignores a timeout.
    CCriticalSection: {
      kind: "lock",
      recursive: true,
      methods: calls({ Lock: acquire("this", RETURNS_TRUE), Unlock: release("this", RETURNS_TRUE) }),
    },
    CMutex: {
      kind: "lock",
      recursive: true,
      methods: calls({
        constructor: init("this", { as: "recursive-mutex", ownedIf: argumentIs(1, "TRUE", 1) }),
        Lock: TIMED_LOCK,
        Unlock: release("this", RETURNS_TRUE),
      }),
    },
    CSingleLock: guard({
      lenient: true,
      deferIf: argumentIs(2, null, "FALSE", 0),
      methods: calls({ Lock: TIMED_LOCK, Unlock: release("this", RETURNS_TRUE), IsLocked: OWNS }),
    }),
    // Which of its objects a CMultiLock takes is known only at run time.
    "CEvent CSemaphore CMultiLock": {
      kind: "synchronized",
      methods: calls({ Lock: awaits("this"), "Unlock {Set,Pulse}Event": signal("this") }),
    },
    "[ATL::]CCom[SafeDelete]CriticalSection": {
      kind: "lock",
      recursive: true,
      needsInit: "always",
      methods: calls({ ...ATL_LOCK, Init: init("this", { as: "recursive-mutex" }), Term: destroy("this") }),
    },
    "[ATL::]CComAutoCriticalSection": { kind: "lock", recursive: true, methods: calls(ATL_LOCK) },
    "[ATL::]CComFakeCriticalSection": { kind: "lock", inert: true },
    "[ATL::]CComCritSecLock": guard({ deferIf: argumentIs(2, "FALSE", 0), methods: calls(ATL_LOCK) }),
    CWinThread: { kind: "thread", handleMember: "m_hThread" },
    "[ATL::]CCom[QI]Ptr": { kind: "pointer", shared: true },
    "CString[A,W] C{String,Ptr,Ob,DWord,Byte}Array CMap": container({ relocates: true }, METHODS),
    "C[Atl]Array": container({ element: 1, relocates: true }, METHODS),
    "C[Atl]List": container({ element: 1 }, METHODS),
  }),
  functions: calls({
    AfxBeginThread: { effects: [spawn(1, { data: [2], handle: "result" })], returns: "CWinThread *" },
    "AfxEndThread AfxAbort": NO_RETURN,
    "ATL{ASSERT,VERIFY,ASSUME}": ASSERT,
  }),
  macros: {
    ...macros("DECLARE_{MESSAGE_MAP,DYNAMIC,DYNCREATE,SERIAL} IMPLEMENT_{DYNAMIC,DYNCREATE,SERIAL}", "...", ""),
    afx_msg: "",
  },
};
