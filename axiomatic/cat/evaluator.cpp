#include "axiomatic/cat/evaluator.hpp"

#include <algorithm>

namespace fencepost::cat {

void Evaluator::load(const Execution& execution) {
  candidate_.load(execution);
  stride_ = matrix::strideFor(candidate_.size());
  scratch_.resize(stride_);
  states_.assign(model_.graph.size(), State::Unknown);
  values_.resize(model_.graph.size());
  storage_.resize(model_.graph.size());
}

Rows Evaluator::storageOf(NodeId id) {
  if (storage_[id].size() <= wordsOf(id)) storage_[id].resize(2 * wordsOf(id) + 1);
  return {storage_[id].data(), stride_};
}

Rows Evaluator::cleared(NodeId id) {
  const Rows rows = storageOf(id);
  std::fill_n(rows.bits, wordsOf(id), 0);
  return rows;
}

Rows Evaluator::valueOf(NodeId id) {
  if (states_[id] == State::Unknown) {
    const Rows rows = compute(id);
    values_[id] = rows && !matrix::isEmpty(rows, heightOf(id)) ? rows.bits : nullptr;
    states_[id] = State::Known;
  }
  return {values_[id], stride_};
}

Rows Evaluator::combine(NodeId id) {
  const Node& node = model_.graph[id];
  const Rows a = valueOf(node.a);
  if (!a && node.op != Op::Union) return {};
  const Rows b = valueOf(node.b);
  if (!a || !b)
    return node.op == Op::Union && !a ? b : node.op == Op::Union || node.op == Op::Difference ? a : Rows{};
  const Rows out = node.op == Op::Product ? cleared(id) : storageOf(id);
  if (node.op == Op::Sequence) matrix::compose(out, a, b, candidate_.size());
  if (node.op == Op::Union) matrix::unite(out, a, b, heightOf(id));
  if (node.op == Op::Intersection) matrix::intersect(out, a, b, heightOf(id));
  if (node.op == Op::Difference) matrix::subtract(out, a, b, heightOf(id));
  if (node.op == Op::Product) a.forEachIn(0, [&](std::size_t from) { out.addRow(from, b.bits); });
  return out;
}

Rows Evaluator::compute(NodeId id) {
  const Node& node = model_.graph[id];
  if (node.op == Op::Nothing) return {};
  if (node.b) return combine(id);
  const Rows a = node.a ? valueOf(node.a) : Rows{};
  if (node.a && !a) return {};
  // `solve` has put a variable's value in place.
  if (node.op == Op::Variable) return storageOf(id);
  if (node.op == Op::Fixpoint) solve(node.binder);
  const Rows out = cleared(id);
  const std::size_t size = candidate_.size();
  if (node.op == Op::Basic) candidate_.fill(node.basic, out);
  if (node.op == Op::Identity) a.forEachIn(0, [&](std::size_t event) { out.add(event, event); });
  if (node.op == Op::Fixpoint)
    std::copy_n(storageOf(model_.graph[node.binder].variables[node.member]).bits, wordsOf(id), out.bits);
  if (node.op == Op::Closure) {
    std::copy_n(a.bits, wordsOf(id), out.bits);
    matrix::close(out, size);
  }
  if (node.op == Op::Choice) {
    const std::vector<std::size_t>& order = orders_[node.binder];
    for (std::size_t i = order.size(); i-- > 1;) {
      if (model_.graph[node.binder].isByLocation &&
          candidate_.eventAt(order[i - 1]).location != candidate_.eventAt(order[i]).location)
        continue;
      out.addRow(order[i - 1], out[order[i]]);
      out.add(order[i - 1], order[i]);
    }
  }
  if (node.op == Op::Inverse) matrix::addInverse(out, a, size);
  if (node.op == Op::Domain || node.op == Op::Range) {
    for (std::size_t from = 0; from < size; ++from)
      a.forEachIn(from, [&](std::size_t to) { out.add(0, node.op == Op::Domain ? from : to); });
  }
  return out;
}

void Evaluator::forget(BinderId binder) {
  for (const NodeId id : model_.graph.nodes()) {
    if (model_.graph[id].binders[binder.get()]) states_[id] = State::Unknown;
  }
}

void Evaluator::solve(BinderId binder) {
  const Binder& group = model_.graph[binder];
  for (const NodeId variable : group.variables) cleared(variable);
  for (bool grew = true; std::exchange(grew, false);) {
    for (std::size_t i = 0; i < group.bodies.size(); ++i) {
      forget(binder);
      const Rows value = valueOf(group.bodies[i]);
      Bits* const variable = storageOf(group.variables[i]).bits;
      for (std::size_t word = 0; value && word < wordsOf(group.variables[i]); ++word) {
        grew = grew || (value.bits[word] & ~variable[word]) != 0;
        variable[word] |= value.bits[word];
      }
    }
  }
}

bool Evaluator::holds(const Check& check) {
  const Rows rows = valueOf(check.subject);
  bool passes = !rows || check.test != Test::Empty;
  if (rows && check.test == Test::Acyclic)
    passes = matrix::isAcyclic(rows, candidate_.size(), {scratch_.data(), stride_});
  if (rows && check.test == Test::Irreflexive) passes = matrix::isIrreflexive(rows, candidate_.size());
  return passes != check.isNegated;
}

bool Evaluator::runStage(std::size_t stage, const Visit& visit) {
  for (const Check& check : model_.stages[stage].checks) {
    if (!holds(check)) return visit(&check);
  }
  const BinderId choice = model_.stages[stage].choice;
  if (!choice) return visit(nullptr);
  const Binder& binder = model_.graph[choice];
  std::vector<std::size_t> rest;
  if (const Rows set = valueOf(binder.set)) {
    set.forEachIn(0, [&](std::size_t event) {
      if (!binder.isByLocation || candidate_.eventAt(event).location) rest.push_back(event);
    });
  }
  if (binder.isByLocation)
    std::ranges::stable_sort(rest, {}, [&](std::size_t event) { return candidate_.eventAt(event).location; });
  orders_[choice].clear();
  return extendOrder(stage, valueOf(binder.base), rest, orders_[choice], visit);
}

bool Evaluator::extendOrder(std::size_t stage, Rows base, std::vector<std::size_t>& rest,
                            std::vector<std::size_t>& order, const Visit& visit) {
  const BinderId choice = model_.stages[stage].choice;
  if (rest.empty()) {
    forget(choice);
    return runStage(stage + 1, visit);
  }
  const auto isRival = [&, first = candidate_.eventAt(rest.front()).location](std::size_t event) {
    return !model_.graph[choice].isByLocation || candidate_.eventAt(event).location == first;
  };
  const std::ptrdiff_t rivals = std::ranges::count_if(rest, isRival);
  bool isStuck = true;
  for (std::ptrdiff_t i = 0; i < rivals; ++i) {
    const std::size_t next = rest.begin()[i];
    if (base && std::any_of(rest.begin(), rest.begin() + rivals,
                            [&](std::size_t other) { return base.has(other, next); }))
      continue;
    isStuck = false;
    rest.erase(rest.begin() + i);
    order.push_back(next);
    if (!extendOrder(stage, base, rest, order, visit)) return false;
    order.pop_back();
    rest.insert(rest.begin() + i, next);
  }
  return !isStuck || visit(&model_.stages[stage].noOrder);
}

bool Evaluator::isRepresentative() {
  const Rows ordered = valueOf(model_.orderedWrites);
  const Execution& execution = candidate_.execution();
  // Between the initial write and any final one, the unordered ones come first, by thread.
  const auto rank = [&](EventId id) {
    const bool isOrdered =
        (ordered && ordered.has(0, candidate_.indexOf(id))) || candidate_.isMutexAccess(id);
    return isOrdered ? std::tuple(true, ThreadName{}, EventId{})
                     : std::tuple(false, execution.threads[execution.events[id].thread].name, id);
  };
  return std::ranges::all_of(execution.locations, [&](const Location& location) {
    return location.mo.size() < 3 ||
           std::ranges::is_sorted(location.mo.begin() + 1,
                                  location.mo.end() - (candidate_.hasFinalWrite(location) ? 1 : 0), {}, rank);
  });
}

}  // namespace fencepost::cat
