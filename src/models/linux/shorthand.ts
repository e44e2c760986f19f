// Cheap stand-ins for the kernel's heaviest macros, none of which takes a lock. Expanded in full, they make up most
// of a unit's tokens. Each stand-in evaluates the arguments that matter once.
import { calls, macros, NO_EFFECT, SLEEP, table } from "../build.js";
import type { Calls } from "../library.js";

const LEVELS = "{emerg,alert,crit,err,warn,notice,info}";

/** Macros whose arguments are all expressions simply stay calls. */
export const shorthandCalls: Calls = calls({
  [`printk[_once,_ratelimited,_deferred,_deferred_once] pr_${LEVELS}[_once,_ratelimited] pr_cont no_printk
    pr_{debug,devel}[_once,_ratelimited] {dev,netdev}_${LEVELS}[_once,_ratelimited] {dev,netdev}_{printk,WARN}
    {dev,netdev}_{dbg,vdbg}[_once,_ratelimited] net_${LEVELS}_ratelimited net_dbg_ratelimited trace_printk`]: NO_EFFECT,
  [`min max min3 max3 clamp clamp_val min_not_zero abs ilog2 order_base_2 round{up,down}[_pow_of_two]
    round_{up,down} DIV_ROUND_{UP_ULL,DOWN_ULL,CLOSEST,CLOSEST_ULL} mult_frac do_div hweight{8,16,32,64}
    FIELD_{PREP,GET,FIT,MAX} GENMASK[_ULL] [__]swab{16,32,64} [__]cpu_to_{be,le}{16,32,64} [__]{be,le}{16,32,64}_to_cpu
    {hton,ntoh}{s,l} {get,put}_unaligned [__]{get,put}_user time_{after,before}[_eq][64] array_index_nospec
    check_{add,sub,mul,shl}_overflow access_ok`]: NO_EFFECT,
  [`{this,__this,raw}_cpu_{read,write,add,sub,inc,dec,and,or,xchg,cmpxchg} this_cpu_read_stable
    {this,__this,raw}_cpu_{add,sub,inc,dec}_return [raw_,__]smp_processor_id
    preempt_{disable,enable}[_notrace] preempt_enable_no_resched[_notrace] sched_preempt_enable_no_resched
    [raw_]local_irq_{save,restore,enable,disable} [raw_]local_save_flags irqs_disabled [__]set_current_state
    [smp_,dma_]{mb,rmb,wmb} barrier smp_mb__{before,after}_atomic might_sleep might_sleep_if might_resched cond_resched
    static_branch_{likely,unlikely} {static,boot,this}_cpu_has cpu_has cpu_feature_enabled
    init_waitqueue_head {n,u,m}delay HWEIGHT[8,16,32,64] k[v]free_rcu NL_SET_ERR_MSG[_MOD,_ATTR]`]: NO_EFFECT,
  __wait_event: SLEEP,
});

/** `SYSCALL_DEFINE2(name, type, a, type, b)` as one plain function, without its wrappers for each calling convention. */
function systemCalls(): Record<string, string> {
  const definitions: Record<string, string> = {};
  for (let count = 0; count <= 6; count++) {
    const pairs = Array.from({ length: count }, (_, index) => [`type${index}`, `name${index}`]);
    const head = `SYSCALL_DEFINE${count}(${["name", ...pairs.flat()].join(", ")})`;
    const parameters = pairs.map((pair) => pair.join(" ")).join(", ");
    definitions[head] = `long sys_##name(${parameters})`;
    definitions[`COMPAT_${head}`] = `long compat_sys_##name(${parameters})`;
  }
  return definitions;
}

export const shorthandMacros: Record<string, string> = {
  ...macros("WARN_ON[_ONCE]", "condition", "(!!(condition))"),
  ...macros("WARN[_ONCE,_RATELIMIT,_TAINT,_TAINT_ONCE]", "condition, ...", "(!!(condition))"),
  ...macros(
    `BUILD_BUG[_ON,_ON_MSG,_ON_INVALID,_ON_NOT_POWER_OF_2] compiletime_assert[_atomic_type,_rwonce_type]
     RCU_LOCKDEP_WARN VM_{BUG,WARN}_ON[_ONCE][_PAGE,_FOLIO,_VMA,_MM] lockdep_assert[_once]
     lockdep_assert_{irqs,preemption}_{enabled,disabled}`,
    "...",
    "((void)0)",
  ),
  "BUILD_BUG_ON_ZERO(...)": "0",
  "typecheck(...)": "1",
  "ARRAY_SIZE(array)": "sizeof(array)",
  ...macros(
    `EXPORT_SYMBOL[_NS][_GPL] EXPORT_PER_CPU_SYMBOL[_GPL] EXPORT_TRACEPOINT_SYMBOL[_GPL] static_assert __ADDRESSABLE
     MODULE_{LICENSE,AUTHOR,DESCRIPTION,VERSION,ALIAS,INFO,FIRMWARE,PARM_DESC,DEVICE_TABLE,SOFTDEP,IMPORT_NS}
     module_param[_named,_array,_string][_unsafe] NOKPROBE_SYMBOL ALLOW_ERROR_INJECTION`,
    "...",
    "",
  ),
  ...macros(
    `TRACE_EVENT[_CONDITION,_FN,_FN_COND,_FLAGS,_NOP] DECLARE_EVENT_CLASS DEFINE_EVENT[_CONDITION,_FN,_PRINT,_NOP]
     DECLARE_TRACE[_CONDITION] TRACE_DEFINE_{ENUM,SIZEOF}`,
    "...",
    "",
  ),
  ...table({ "inline __always_inline": "inline", "noinline notrace __init __exit __cold __initdata __initconst": "" }),
  ...systemCalls(),
  "VERIFY_OCTAL_PERMISSIONS(mode)": "(mode)",
  "INIT_WORK(work, function)": "((work)->func = (function))",
  "INIT_DELAYED_WORK(delayed, function)": "((delayed)->work.func = (function))",
  ...macros("{min,max,clamp}_t", "type, ...", "min(__VA_ARGS__)"),
  ...macros("struct_size flex_array_size", "pointer, member, count", "min(count)"),
  ...table({ "KERN_{EMERG,ALERT,CRIT,ERR,WARNING,NOTICE,INFO,DEBUG,CONT}": '""' }),

  // Each processor has its own copy, so the result is an element of an array.
  "per_cpu(variable, cpu)": "((&(variable))[cpu])",
  "per_cpu_ptr(pointer, cpu)": "(&(pointer)[cpu])",
  ...macros("{this,raw}_cpu_ptr", "pointer", "(&(pointer)[smp_processor_id()])"),

  // The condition is evaluated by the waiting thread, and may itself take a lock.
  ...macros(
    "[io_]wait_event wait_event_idle",
    "queue, condition",
    "({ while (!(condition)) __wait_event(&(queue)); })",
  ),
  ...macros(
    `wait_event_{interruptible,killable,freezable}[_exclusive] wait_event[_interruptible,_killable,_idle]_timeout
     wait_event_freezable_timeout`,
    "queue, condition, ...",
    "((condition), __wait_event(&(queue)))",
  ),
};
