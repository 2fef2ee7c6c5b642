#include "random_source.hpp"

#include <functional>

#include "core-lang/ir/allocation_kind.hpp"
#include "core-lang/ir/function_builder.hpp"
#include "explorer/generate/random.hpp"

namespace fencepost::test {
namespace {

constexpr NumberType word{.bits = 32};
constexpr NumberType pointer{.bits = 64};

Operand number(Value value) { return Operand::of(value); }

class Generator {
 public:
  explicit Generator(std::uint64_t seed) : random_(seed), strength_(below(4)), careful_(below(3) != 0) {
    program_.language = Language::Source;
    program_.files.add({"random.c", ""});
    program_.allocations.resize(2);
    for (Operand* variable :
         {&x_, &y_, &data_, &sum_, &gate_, &mutexes_[0], &mutexes_[1], &arrivals_, &phases_})
      *variable = global(4);
    top_ = global(8);
  }

  Program make() {
    threads_ = 2 + below(2);
    barrierSize_ = below(8) == 0 ? threads_ - below(4) / 3 : 0;
    std::vector<Address> routines;
    for (Value i = 0; i < threads_; ++i)
      routines.push_back(i > 0 && below(3) != 0 ? routines.back() : define([&] { worker(); }));
    define([&] { mainThread(routines); });
    program_.roots.emplace_back(program_.functions.size() - 1);
    return std::move(program_);
  }

 private:
  using Body = std::function<void()>;

  Value below(Value bound) { return random_.below(bound); }
  Operand global(Value size) {
    return number(
        program_.addGlobal({.name = "v" + std::to_string(program_.globals.size()), .size = size}, {size})
            .bits);
  }
  Operand variable() { return below(3) == 0 ? y_ : x_; }

  /// All seq_cst, or mostly strong enough, or anything.
  Order order(Order fitting) {
    if (strength_ == 0 || (strength_ == 3 && below(3) == 0)) return Order::SeqCst;
    return below(strength_ == 1 ? 8 : 2) == 0 ? Order::Relaxed : fitting;
  }

  Address define(const Body& body) {
    const FunctionId function = program_.declareFunction("f");
    code_ = {};
    argument_ = Operand::of(code_.newRegister());
    seen_ = code_.newRegister();
    code_.copy(seen_, number(0));
    body();
    FunctionBody finished = code_.finish();
    finished.parameters = 1;
    defineFunction(program_, function, std::move(finished));
    return program_.functions[function].address;
  }

  Operand emit(Instruction in) {
    code_.position = {.file = FileId(0), .line = ++line_};
    if (!in.result) in.result = code_.newRegister();
    const Operand result = Operand::of(in.result);
    code_.emit(std::move(in));
    return result;
  }
  Operand compute(Operator operation, Operand a, Operand b) {
    return emit({.operation = operation, .a = a, .b = b});
  }
  Operand load(Operand at, Order how, NumberType type = word) {
    return emit({.opcode = Opcode::Load, .type = type, .order = how, .a = at});
  }
  void store(Operand at, Operand value, Order how, NumberType type = word) {
    emit({.opcode = Opcode::Store, .type = type, .order = how, .a = at, .b = value});
  }
  Operand update(Operand at, Operator operation, Operand value, Order how, NumberType type = word) {
    return emit(
        {.opcode = Opcode::Update, .operation = operation, .type = type, .order = how, .a = at, .b = value});
  }
  /// Gives whether it has failed.
  Operand failsToSwap(Operand at, Operand expected, Operand value, Order how, NumberType type = word) {
    const Register success = code_.newRegister();
    emit({.opcode = Opcode::CompareExchange,
          .type = type,
          .order = how,
          .failureOrder = order(Order::Relaxed),
          .watch = type == pointer ? Watch::Equality : Watch::Nothing,
          .variant = below(3) == 0 ? Variant::WeakExchange : Variant::Usual,
          .second = success,
          .a = at,
          .b = expected,
          .c = value});
    return compute(Operator::Equal, Operand::of(success), number(0));
  }
  void remember(Operand value) {
    emit({.operation = Operator::Add,
          .result = seen_,
          .a = compute(Operator::Multiply, Operand::of(seen_), number(3)),
          .b = value});
  }

  void when(Operand condition, const Body& body) {
    const Label inside = code_.newLabel();
    const Label after = code_.newLabel();
    code_.branch(condition, inside, after);
    code_.place(inside);
    body();
    code_.place(after);
  }
  /// Repeats `round` for as long as it gives other than 0, with `between` in between.
  void repeat(
      const std::function<Operand()>& round, const Body& between = [] {}) {
    const Label head = code_.newLabel();
    code_.place(head);
    when(round(), [&] { between(), code_.jump(head); });
  }

  void touchData() {
    below(2) == 0 ? remember(load(data_, Order::Plain))
                  : store(data_, compute(Operator::Add, load(data_, Order::Plain), number(1)), Order::Plain);
  }

  void locked(const Body& body, Value which, bool tries = false) {
    const Operand mutex = mutexes_.at(which);
    const Register taken = code_.newRegister();
    emit({.opcode = tries ? Opcode::TryLock : Opcode::Lock,
          .type = word,
          .order = Order::Acquire,
          .failureOrder = tries ? Order::Relaxed : Order::Plain,
          .second = taken,
          .a = mutex});
    when(tries ? Operand::of(taken) : number(1), [&] {
      body(), emit({.opcode = Opcode::Unlock, .type = word, .order = Order::Release, .a = mutex});
    });
  }

  void spinLocked() {
    const Value kind = below(4);
    const Body wait = [&] { repeat([&] { return load(gate_, order(Order::Relaxed)); }); };
    const Body undo = [&] { update(gate_, Operator::Subtract, number(1), order(Order::Relaxed)), wait(); };
    if (kind == 0) repeat([&] { return update(gate_, Operator::Replace, number(1), order(Order::Acquire)); });
    if (kind == 1)
      repeat([&] { return wait(), failsToSwap(gate_, number(0), number(1), order(Order::Acquire)); });
    if (kind == 2)
      repeat([&] { return failsToSwap(gate_, number(0), number(1), order(Order::Acquire)); }, wait);
    if (kind == 3)
      repeat([&] { return update(gate_, Operator::Add, number(1), order(Order::Acquire)); }, undo);
    touchData();
    kind == 3 ? void(update(gate_, Operator::Subtract, number(1), order(Order::Release)))
              : store(gate_, number(0), order(Order::Release));
  }

  void wait() {
    const Operand flag = variable();
    const auto isUninitialised = [&] {
      return compute(Operator::Equal, load(flag, order(Order::Acquire)), number(0));
    };
    const Register count = code_.newRegister();
    const auto step = [&] {
      return emit({.operation = Operator::Add, .result = count, .a = Operand::of(count), .b = number(1)});
    };
    code_.copy(count, number(0));
    const Label head = code_.newLabel();
    switch (below(5)) {
      case 0: return repeat(isUninitialised, [&] { step(); });
      case 1:
        code_.place(head);
        return when(compute(Operator::Less, step(), number(4)),
                    [&] { when(isUninitialised(), [&] { code_.jump(head); }); });
      case 2:
        return repeat([&] {
          locked([&] { code_.copy(count, load(data_, Order::Plain)); }, 0);
          return compute(Operator::Equal, Operand::of(count), number(0));
        });
      case 3: return void(emit({.opcode = Opcode::Assume, .a = load(flag, order(Order::Acquire))}));
      default: return repeat(isUninitialised);
    }
  }

  void push() {
    const Operand node = emit({.opcode = Opcode::Allocate,
                               .a = number(16),
                               .b = number(16),
                               .c = number(static_cast<Value>(AllocationKind::Malloc)),
                               .detail = static_cast<std::uint32_t>(below(2))});
    const Operand item = compute(Operator::Advance, node, number(8));
    store(item, argument_, below(4) == 0 ? Order::Relaxed : Order::Plain);
    repeat([&] {
      const Operand old = load(top_, order(Order::Relaxed), pointer);
      store(node, old, Order::Plain, pointer);
      return failsToSwap(top_, old, node, order(Order::Release), pointer);
    });
  }

  void pop() {
    const Value kind = below(3);
    const Operand node = kind == 0 ? update(top_, Operator::Replace, number(0), order(Order::AcqRel), pointer)
                                   : load(top_, order(Order::Acquire), pointer);
    const Body use = [&] {
      remember(load(compute(Operator::Advance, node, number(8)), Order::Plain));
      if (kind != 2 && below(2) == 0)
        emit({.opcode = Opcode::Free, .a = node, .c = number(static_cast<Value>(AllocationKind::Malloc))});
    };
    when(node, [&] {
      kind != 1 ? use()
                : when(compute(Operator::Equal,
                               failsToSwap(top_, node, number(0), order(Order::AcqRel), pointer), number(0)),
                       use);
    });
  }

  void barrier() {
    const Value size = barrierSize_;
    const auto meet = [&](Opcode opcode, Operand at, Order how, Value count) {
      return emit({.opcode = opcode,
                   .operation = opcode == Opcode::Load ? Operator::Convert : Operator::Add,
                   .type = word,
                   .order = how,
                   .role = SyncRole::Commutes,
                   .a = at,
                   .b = number(1),
                   .c = number(count)});
    };
    const Operand earlier = meet(Opcode::Update, arrivals_, Order::AcqRel, size);
    const Operand missing =
        compute(Operator::Remainder, compute(Operator::Add, earlier, number(1)), number(size));
    when(compute(Operator::Equal, missing, number(0)),
         [&] { meet(Opcode::Update, phases_, Order::Release, 0); });
    when(missing, [&] {
      repeat([&] {
        return compute(Operator::LessEqual, meet(Opcode::Load, phases_, Order::Acquire, 0),
                       compute(Operator::Divide, earlier, number(size)));
      });
    });
  }

  void simpleStatement() {
    switch (below(10)) {
      case 0:
      case 1: return remember(load(variable(), order(Order::Acquire)));
      case 2:
      case 3:
        return store(variable(), below(3) == 0 ? argument_ : number(1 + below(2)), order(Order::Release));
      case 4: return void(update(variable(), Operator::Add, number(1), order(Order::Release)));
      case 5:
        return remember(update(variable(), below(2) == 0 ? Operator::Add : Operator::Replace, number(1),
                               order(Order::AcqRel)));
      case 6: return remember(failsToSwap(variable(), number(below(2)), number(2), order(Order::AcqRel)));
      case 7:
        return void(emit({.opcode = Opcode::Fence,
                          .order = std::array{Order::Acquire, Order::Release, Order::SeqCst}.at(below(3))}));
      case 8: return remember(emit({.opcode = Opcode::Choose, .a = number(2)}));
      default: return careful_ ? locked([&] { touchData(); }, 0) : touchData();
    }
  }

  void statement() {
    const Operand counter = variable();
    switch (below(18)) {
      case 0: return spinLocked();
      case 1: return wait();
      case 2: return push();
      case 3: return pop();
      case 4: return push(), pop();
      case 5:
        return locked([&] { below(2) == 0 ? touchData() : simpleStatement(); }, below(4) / 3, below(3) == 0);
      case 6: {
        const Value outer = below(2);
        return locked([&] { locked([&] { touchData(); }, 1 - outer); }, outer);
      }
      case 7:
        return repeat([&] {
          const Operand old = load(counter, order(Order::Relaxed));
          return failsToSwap(counter, old, compute(Operator::Add, old, number(1)), order(Order::AcqRel));
        });
      case 8:
        return when(below(2) == 0 ? Operand::of(seen_) : compute(Operator::Equal, argument_, number(1)),
                    [&] { below(2) == 0 ? touchData() : simpleStatement(); });
      case 11: {
        const bool isFirst = below(2) == 0;
        store(isFirst ? x_ : y_, number(1), order(Order::Release));
        emit({.opcode = Opcode::Fence, .order = Order::SeqCst});
        return when(compute(Operator::Equal, load(isFirst ? y_ : x_, order(Order::Acquire)), number(0)),
                    [&] { touchData(); });
      }
      case 12:
        return repeat([&] {
          for (const Value value : {1U, 0U}) store(y_, number(value), order(Order::Release));
          return failsToSwap(x_, load(x_, order(Order::Acquire)), number(1), order(Order::AcqRel));
        });
      case 9: return touchData(), store(counter, number(1), order(Order::Release));
      case 10: return when(load(counter, order(Order::Acquire)), [&] { touchData(); });
      default: return simpleStatement();
    }
  }

  void failIf(Operand value, Value wanted) {
    when(compute(Operator::Equal, value, number(wanted)), [&] { emit({.opcode = Opcode::Halt}); });
  }

  void worker() {
    const Value length = 1 + below(threads_ == 2 ? 4 : 2);
    const Value meeting = below(length);
    for (Value i = 0; i < length; ++i) {
      statement();
      if (barrierSize_ != 0 && i == meeting) barrier();
    }
    if (below(6) == 0) failIf(Operand::of(seen_), below(4));
    if (below(2) == 0)
      update(sum_, Operator::Add,
             compute(Operator::Multiply, Operand::of(seen_),
                     compute(Operator::Add, Operand::of(seen_), number(4))),
             Order::Relaxed);
  }

  void mainThread(const std::vector<Address>& routines) {
    const bool differ = below(3) == 0;
    std::vector<Operand> handles;
    handles.reserve(routines.size());
    for (const Address routine : routines)
      handles.push_back(emit(
          {.opcode = Opcode::Fork, .a = number(routine.bits), .b = number(differ ? 1 + handles.size() : 1)}));
    if (below(5) == 0) simpleStatement();
    for (const Operand handle : handles) {
      emit({.opcode = below(30) == 0 ? Opcode::Detach : Opcode::Join, .a = handle});
      if (below(12) == 0) below(2) == 0 ? touchData() : simpleStatement();
    }
    if (below(3) == 0) return;
    for (const Operand each : {x_, y_, sum_}) remember(load(each, order(Order::Relaxed)));
    remember(load(data_, Order::Plain));
    constexpr Value outcomes = 29;
    const Operand outcome = compute(Operator::Remainder, Operand::of(seen_), number(outcomes));
    for (Value wanted = 0; wanted < outcomes; ++wanted) failIf(outcome, wanted);
  }

  Random random_;
  Value strength_;
  bool careful_;
  Program program_;
  FunctionBuilder code_;
  Value threads_ = 0;
  Value barrierSize_ = 0;
  std::uint32_t line_ = 0;
  Operand argument_;
  Register seen_;  ///< A digest of what the thread has read.
  Operand x_, y_, data_, sum_, gate_, arrivals_, phases_, top_;
  std::array<Operand, 2> mutexes_;
};

}  // namespace

Program randomSource(std::uint64_t seed) { return Generator(seed).make(); }

}  // namespace fencepost::test
