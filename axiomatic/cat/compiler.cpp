// Runs a model's text once, over nodes of the graph in place of sets and relations.
#include <algorithm>
#include <array>
#include <deque>

#include <fmt/format.h>

#include "axiomatic/cat/files.hpp"
#include "axiomatic/cat/library.hpp"
#include "axiomatic/cat/model.hpp"
#include "axiomatic/model.hpp"
#include "core-lang/text/tokens.hpp"

namespace fencepost::cat {
namespace {

constexpr std::array<std::pair<const char*, Basic>, 26> basicNames{{
    {"R", Basic::Reads},
    {"W", Basic::Writes},
    {"F", Basic::Fences},
    {"IW", Basic::InitialWrites},
    {"FW", Basic::FinalWrites},
    {"RLX", Basic::Relaxed},
    {"CON", Basic::Consume},
    {"ACQ", Basic::Acquire},
    {"REL", Basic::Release},
    {"ACQ_REL", Basic::AcqRel},
    {"SC", Basic::SeqCst},
    {"LK", Basic::Locks},
    {"UL", Basic::Unlocks},
    {"po", Basic::Po},
    {"asw", Basic::Asw},
    {"loc", Basic::Loc},
    {"int", Basic::Internal},
    {"rf", Basic::Rf},
    {"addr", Basic::Addr},
    {"data", Basic::Data},
    {"ctrl", Basic::Ctrl},
    {"branch", Basic::Branch},
    {"FETCH_OP", Basic::Fetches},
    {"CMPXCHG", Basic::Exchanges},
    {"CMPXCHG_ACQ", Basic::AcquiringExchanges},
    {"SPURIOUS", Basic::Spurious},
}};

struct Scope;

struct Meaning {
  enum class Kind : std::uint8_t { Node, Tuple, Function, Procedure, Primitive, Orders, Unknown };
  Kind kind = Kind::Node;
  NodeId node = Graph::nothing;
  const std::vector<Meaning>* parts = nullptr;  ///< Of a tuple. Of orders, their set and base.
  const Term* term = nullptr;                   ///< A function, or the name that is unknown.
  const Statement* procedure = nullptr;
  const Scope* scope = nullptr;
  std::string_view primitive;  ///< Also the one that made the orders.
  bool isRmwPairs = false;     ///< It is the predefined `rmw`.
};

struct Scope {
  std::string_view name;
  Meaning meaning;
  const Scope* outer;
};

/// As in herd, that is a fault only once something depends on it, and `try` can catch it.
struct UnknownName {
  const Term* name;
  const Scope* scope;
};

class Compiler {
 public:
  explicit Compiler(const ModelSettings& settings) : files_(settings) {}

  Model compile(SourceFile file) {
    const Scope* scope = nullptr;
    for (const auto& [name, basic] : basicNames) scope = define(scope, name, {.node = graph_.basic(basic)});
    for (const char* name : {"domain", "range", "linearisations", "generate_orders"})
      scope = define(scope, name, {.kind = Meaning::Kind::Primitive, .primitive = name});
    try {
      files_.read(prelude(), runIn(scope));
      co0_ = find(scope, "co0")->node;
      scope = define(scope, "rmw", {.isRmwPairs = true});
      const Diagnostic head = file.diagnose(
          {.line = 1, .column = 1}, "this model has no check, so it allows every candidate execution");
      files_.read(std::move(file), runIn(scope));
      finish(scope);
      if (!hasChecks_) model_.warnings.push_back(head);
    } catch (const UnknownName& unknown) {
      std::vector<std::string> names;
      for (const Scope* each = unknown.scope; each != nullptr; each = each->outer)
        names.emplace_back(each->name);
      const std::string& name = unknown.name->text;
      fail(unknown.name->position, fmt::format("'{}' is not defined{}", name,
                                               name == "co" || name == "fr" ? "; write: include \"cos.cat\""
                                                                            : suggestion(name, names)));
    } catch (const TooLarge&) {
      fail(current_,
           "the model is too large: it has over 20,000 operations, 1,000 levels of them, or 64 recursive "
           "definitions");
    }
    model_.testedVariants = files_.testedVariants();
    return std::move(model_);
  }

 private:
  [[noreturn]] void fail(Position position, std::string message) const {
    files_.fail(position, std::move(message));
  }

  /// Counts a level of calls while it lives, and one step for good.
  class Deeper {
   public:
    Deeper(Compiler& compiler, Position position) : depth_(compiler.depth_) {
      constexpr unsigned mostDepth = 600;
      constexpr unsigned mostSteps = 100'000;
      if (depth_ == mostDepth || ++compiler.steps_ > mostSteps)
        compiler.fail(position,
                      "this recursion does not end, or is too long; only 'let rec' over sets and relations "
                      "can stop by itself");
      ++depth_;
    }
    Deeper(const Deeper&) = delete;
    Deeper& operator=(const Deeper&) = delete;
    ~Deeper() { --depth_; }

   private:
    unsigned& depth_;
  };

  Scope* define(const Scope* outer, std::string_view name, const Meaning& meaning) {
    return &scopes_.emplace_back(Scope{name, meaning, outer});
  }

  static const Meaning* find(const Scope* scope, std::string_view name) {
    while (scope != nullptr && scope->name != name) scope = scope->outer;
    return scope == nullptr ? nullptr : &scope->meaning;
  }

  const Scope* defineAll(const Scope* scope, const std::vector<std::string>& names, const Meaning& meaning,
                         Position position) {
    if (names.size() == 1) return define(scope, names.front(), meaning);
    const std::span<const Meaning> parts = partsOf(meaning, names.size(), position);
    for (std::size_t i = 0; i < names.size(); ++i) scope = define(scope, names[i], parts[i]);
    return scope;
  }

  std::span<const Meaning> partsOf(const Meaning& meaning, std::size_t count, Position position) const {
    if (meaning.kind == Meaning::Kind::Unknown) throw UnknownName{meaning.term, meaning.scope};
    const std::size_t given = meaning.kind == Meaning::Kind::Tuple ? meaning.parts->size() : 1;
    if (given != count) fail(position, fmt::format("{} values are needed here, not {}", count, given));
    return *meaning.parts;
  }

  enum class Wanted : std::uint8_t { Set, Relation, Either };

  NodeId nodeOf(const Meaning& meaning, Wanted wanted, Position position) const {
    const char* noun = wanted == Wanted::Set        ? "a set"
                       : wanted == Wanted::Relation ? "a relation"
                                                    : "a set or a relation";
    if (meaning.kind != Meaning::Kind::Node)
      fail(position,
           fmt::format("expected {}, found {}", noun,
                       meaning.kind == Meaning::Kind::Tuple    ? "a tuple"
                       : meaning.kind == Meaning::Kind::Orders ? "a choice of orders, which only 'with' takes"
                                                               : "a function"));
    const bool isSet = graph_[meaning.node].isSet;
    if (meaning.node != Graph::nothing && wanted != Wanted::Either && isSet != (wanted == Wanted::Set))
      fail(position, fmt::format("expected {}, found {}", noun,
                                 isSet ? "a set; write [S] for the identity on it" : "a relation"));
    return meaning.node;
  }

  /// `[RMW] | rmw` is how a model serves both kinds of update, so in a union `rmw` is no mistake.
  NodeId nodeOf(const Term& term, const Scope* scope, Wanted wanted, bool isInUnion = false) {
    const Meaning meaning = evaluate(term, scope);
    if (meaning.isRmwPairs && !isInUnion && !std::exchange(hasTestedRmw_, true))
      model_.warnings.push_back(files_.diagnose(term.position,
                                                "'rmw' is empty, here as in herd7's C tests, so this has no "
                                                "effect on updates; an update is one event, in the set RMW"));
    return nodeOf(meaning, wanted, term.position);
  }

  NodeId everything() { return graph_.basic(Basic::Events); }

  NodeId operate(const Term& term, const Scope* scope) {
    const std::string& sign = term.text;
    const auto operand = [&](std::size_t index, Wanted wanted) {
      return nodeOf(term.parts[index], scope, wanted, sign == "|");
    };
    if (sign == "++") fail(term.position, "'++' is not supported; write '|' for a union");
    if (sign == "[") return graph_.apply(Op::Identity, operand(0, Wanted::Set));
    if (sign == "|" || sign == "&" || sign == "\\") {
      const NodeId a = operand(0, Wanted::Either);
      const NodeId b = operand(1, a == Graph::nothing ? Wanted::Either
                                  : graph_[a].isSet   ? Wanted::Set
                                                      : Wanted::Relation);
      return graph_.apply(sign == "|" ? Op::Union : sign == "&" ? Op::Intersection : Op::Difference, a, b);
    }
    if (term.parts.size() == 2) {
      const Wanted wanted = sign == ";" ? Wanted::Relation : Wanted::Set;
      const NodeId a = operand(0, wanted);
      return graph_.apply(sign == ";" ? Op::Sequence : Op::Product, a, operand(1, wanted));
    }
    if (sign == "~") {
      const NodeId a = operand(0, Wanted::Either);
      return graph_.apply(
          Op::Difference,
          graph_[a].isSet ? everything() : graph_.apply(Op::Product, everything(), everything()), a);
    }
    NodeId a = operand(0, Wanted::Relation);
    if (sign != "?") a = graph_.apply(sign == "^" ? Op::Inverse : Op::Closure, a);
    return sign == "?" || sign == "*" ? graph_.apply(Op::Union, a, graph_.apply(Op::Identity, everything()))
                                      : a;
  }

  Meaning call(const Term& term, const Scope* scope) {
    const Meaning function = evaluate(term.parts.front(), scope);
    if (function.kind != Meaning::Kind::Function && function.kind != Meaning::Kind::Primitive)
      fail(term.position, "this is no function; is an operator missing after it?");
    Meaning argument = evaluate(term.parts.back(), scope);
    if (function.kind == Meaning::Kind::Function)
      return evaluate(function.term->parts.front(),
                      defineAll(function.scope, function.term->parameters, argument, term.position));
    if (function.primitive == "domain" || function.primitive == "range") {
      const NodeId relation = nodeOf(argument, Wanted::Relation, term.parts.back().position);
      // `nothing` is of either kind, which a complement must know.
      if (relation == Graph::nothing)
        return {.node = graph_.apply(Op::Difference, everything(), everything())};
      return {.node = graph_.apply(function.primitive == "domain" ? Op::Domain : Op::Range, relation)};
    }
    const std::span<const Meaning> parts = partsOf(argument, 2, term.position);
    nodeOf(parts[0], Wanted::Set, term.position);
    nodeOf(parts[1], Wanted::Relation, term.position);
    return {.kind = Meaning::Kind::Orders, .parts = argument.parts, .primitive = function.primitive};
  }

  Meaning evaluate(const Term& term, const Scope* scope) {
    const Deeper deeper(*this, term.position);
    switch (term.kind) {
      case Term::Kind::Name: {
        const Meaning* meaning = find(scope, term.text);
        if (meaning == nullptr) throw UnknownName{&term, scope};
        if (meaning->kind == Meaning::Kind::Unknown) throw UnknownName{meaning->term, meaning->scope};
        return *meaning;
      }
      case Term::Kind::Empty: return {};
      case Term::Kind::Everything: return {.node = everything()};
      case Term::Kind::Operator: return {.node = operate(term, scope)};
      case Term::Kind::Tuple: {
        std::vector<Meaning>& parts = tuples_.emplace_back();
        for (const Term& part : term.parts) parts.push_back(evaluate(part, scope));
        return {.kind = Meaning::Kind::Tuple, .parts = &parts};
      }
      case Term::Kind::Apply: return call(term, scope);
      case Term::Kind::Function: return {.kind = Meaning::Kind::Function, .term = &term, .scope = scope};
      case Term::Kind::Let: return evaluate(term.parts.front(), let(term, scope));
      case Term::Kind::Try: {
        const Meaning first = attempt(term.parts.front(), scope);
        return first.kind == Meaning::Kind::Unknown ? evaluate(term.parts.back(), scope) : first;
      }
      case Term::Kind::Unsupported: break;
    }
    fail(term.position,
         term.text + " is not supported; choose orders with 'linearisations' or 'generate_orders'");
  }

  Meaning attempt(const Term& term, const Scope* scope) {
    try {
      return evaluate(term, scope);
    } catch (const UnknownName& unknown) {
      return {.kind = Meaning::Kind::Unknown, .term = unknown.name, .scope = unknown.scope};
    }
  }

  const Scope* let(const Term& term, const Scope* outer) {
    if (term.isRecursive) return letRecursive(term, outer);
    const Scope* scope = outer;
    for (const Binding& binding : term.bindings) {
      const Meaning meaning = attempt(binding.value, outer);
      if (meaning.kind == Meaning::Kind::Node && binding.names.size() == 1)
        graph_.name(meaning.node, binding.names.front());
      scope = defineAll(scope, binding.names, meaning, binding.value.position);
    }
    return scope;
  }

  const Scope* letRecursive(const Term& term, const Scope* scope) {
    std::vector<std::pair<const Term*, Scope*>> relations;
    std::vector<Scope*> functions;
    for (const Binding& binding : term.bindings) {
      if (binding.names.size() != 1) fail(binding.value.position, "'let rec' defines one name at a time");
      Scope* const defined = define(scope, binding.names.front(), {.term = &binding.value});
      binding.value.kind == Term::Kind::Function ? functions.push_back(defined)
                                                 : void(relations.emplace_back(&binding.value, defined));
      scope = defined;
    }
    for (Scope* function : functions)
      function->meaning.kind = Meaning::Kind::Function, function->meaning.scope = scope;
    if (relations.empty()) return scope;
    // The first rounds from nothing show which are sets.
    for (std::size_t round = 0; round < relations.size(); ++round) {
      for (const auto& [value, defined] : relations) {
        if (defined->meaning.node == Graph::nothing)
          defined->meaning.node = nodeOf(*value, scope, Wanted::Either);
      }
    }
    const BinderId binder = graph_.addBinder({});
    Binder group;
    for (const auto& [value, defined] : relations) {
      const auto member = static_cast<std::uint32_t>(group.variables.size());
      defined->meaning.node = graph_.bound(Op::Variable, binder, member, graph_[defined->meaning.node].isSet);
      group.variables.push_back(defined->meaning.node);
    }
    for (const auto& [value, defined] : relations) {
      group.bodies.push_back(
          nodeOf(*value, scope, graph_[defined->meaning.node].isSet ? Wanted::Set : Wanted::Relation));
      if (graph_.negates(group.bodies.back(), binder))
        fail(value->position,
             "this recursion need not settle, since it takes away or complements what it defines");
    }
    graph_.binderAt(binder) = group;
    for (const auto& [value, defined] : relations) {
      const Node variable = graph_[defined->meaning.node];
      defined->meaning.node = graph_.bound(Op::Fixpoint, binder, variable.member, variable.isSet);
      graph_.name(defined->meaning.node, std::string(defined->name));
    }
    return scope;
  }

  NodeId choose(const Statement& statement, const Scope* scope) {
    const Meaning orders = evaluate(statement.term, scope);
    if (orders.kind != Meaning::Kind::Orders)
      fail(statement.term.position,
           "'with' takes its orders from 'linearisations', 'generate_orders' or 'generate_cos'");
    const NodeId set = orders.parts->front().node;
    // As in herd, a path through events outside the set orders its ends too.
    const NodeId given = orders.parts->back().node;
    const NodeId base = given == co0_ ? given : graph_.apply(Op::Closure, given);
    const bool isByLocation = orders.primitive == "generate_orders";
    // The search orders each location's writes anyway, and can prune with that order long before it is whole.
    if (isByLocation && model_.orderedWrites == Graph::nothing && graph_[set].isSettled &&
        graph_.contains(graph_.basic(Basic::Writes), set) && graph_.contains(base, co0_)) {
      model_.orderedWrites = set;
      const NodeId pairs =
          graph_.apply(Op::Intersection, graph_.basic(Basic::Loc), graph_.apply(Op::Product, set, set));
      const NodeId order = graph_.apply(Op::Intersection, graph_.basic(Basic::Mo), pairs);
      if (base != co0_)
        model_.stages.back().checks.push_back(
            {.name = "with " + statement.name,
             .subject = graph_.apply(Op::Difference, graph_.apply(Op::Intersection, base, pairs), order)});
      return set == graph_.basic(Basic::Writes) ? graph_.basic(Basic::Mo) : order;
    }
    const BinderId binder = model_.stages.back().choice = graph_.addBinder({set, base, isByLocation});
    NodeId required = graph_.apply(Op::Intersection, base, graph_.apply(Op::Product, set, set));
    if (isByLocation) required = graph_.apply(Op::Intersection, required, graph_.basic(Basic::Loc));
    model_.stages.back().noOrder = {
        .name = "with " + statement.name, .test = Test::Acyclic, .subject = required};
    model_.stages.emplace_back();
    return graph_.bound(Op::Choice, binder);
  }

  void check(const Statement& statement, const Scope* scope, const std::string& name) {
    hasChecks_ = true;
    const NodeId subject =
        nodeOf(statement.term, scope, statement.test == Test::Empty ? Wanted::Either : Wanted::Relation);
    (statement.consequence == Consequence::Forbidden ? model_.stages.back().checks : model_.remarks)
        .push_back({statement.name.empty() ? name : statement.name, statement.test, statement.isNegated,
                    statement.consequence, subject});
  }

  /// Runs a file's statements, and leaves their definitions in `scope`.
  ModelFiles::Run runIn(const Scope*& scope) {
    return [this, &scope](const std::vector<Statement>& statements) { scope = run(statements, scope, {}); };
  }

  /// A check without a name gets that of the `call`, or else its place.
  const Scope* run(const std::vector<Statement>& statements, const Scope* scope,
                   const std::string& callName) {
    for (const Statement& statement : statements) {
      const Deeper deeper(*this, current_ = statement.position);
      const std::string name = callName.empty() ? files_.placeOf(statement.position) : callName;
      switch (statement.kind) {
        case Statement::Kind::Let: scope = let(statement.term, scope); break;
        case Statement::Kind::Check: check(statement, scope, name); break;
        case Statement::Kind::Show:
          if (const Meaning shown = attempt(statement.term, scope);
              shown.kind == Meaning::Kind::Node && !graph_[shown.node].isSet)
            model_.shown[statement.name] = shown.node;
          break;
        case Statement::Kind::Unshow: model_.shown.erase(statement.name); break;
        case Statement::Kind::Include: files_.include(statement, runIn(scope)); break;
        case Statement::Kind::With:
          scope = define(scope, statement.name, {.node = choose(statement, scope)});
          graph_.name(scope->meaning.node, statement.name);
          break;
        case Statement::Kind::Procedure:
          scope = define(scope, statement.name,
                         {.kind = Meaning::Kind::Procedure, .procedure = &statement, .scope = scope});
          break;
        case Statement::Kind::Call: {
          const Meaning called = evaluate(statement.term.parts.front(), scope);
          if (called.kind != Meaning::Kind::Procedure) fail(statement.term.position, "this is no procedure");
          run(called.procedure->body,
              defineAll(called.scope, called.procedure->term.parameters,
                        evaluate(statement.term.parts.back(), scope), statement.position),
              statement.name.empty() ? name : statement.name);
        }
      }
    }
    return scope;
  }

  void finish(const Scope* scope) {
    for (const auto& [name, basic] : basicNames) graph_.name(graph_.basic(basic), name);
    for (const char* name : {"sw", "hb", "rs"}) {
      const Meaning* meaning = find(scope, name);
      if (meaning != nullptr && meaning->kind == Meaning::Kind::Node && !graph_[meaning->node].isSet)
        model_.standardRelations[name] = meaning->node;
    }
    model_.standardRelations["po"] = graph_.basic(Basic::Po);
    for (const Model::Stage& stage : model_.stages) {
      for (Check check : stage.checks) {
        if (check.isNegated) continue;
        const bool barsCycles = check.test == Test::Acyclic ||
                                (check.test == Test::Irreflexive && graph_[check.subject].op == Op::Closure);
        model_.forbidsLoadBuffering =
            model_.forbidsLoadBuffering ||
            (barsCycles && graph_.contains(check.subject, graph_.basic(Basic::Po)) &&
             graph_.contains(check.subject, graph_.basic(Basic::Rf)));
        check.subject = graph_.lowerBound(check.subject);
        if (check.subject != Graph::nothing) model_.pruning.push_back(std::move(check));
      }
    }
  }

  ModelFiles files_;
  Model model_;
  Graph& graph_ = model_.graph;
  NodeId co0_;
  // Meanings point into these, so they only grow.
  std::deque<Scope> scopes_;
  std::deque<std::vector<Meaning>> tuples_;
  Position current_;
  bool hasChecks_ = false;
  bool hasTestedRmw_ = false;
  unsigned depth_ = 0;
  unsigned steps_ = 0;
};

}  // namespace

Model compileModel(SourceFile file, const ModelSettings& settings) {
  std::string name = file.path();
  Model model = Compiler(settings).compile(std::move(file));
  model.name = std::move(name);
  for (const ProcessorModel& each : processorModels) {
    if (model.name == fmt::format("<{}.cat>", each.name)) model.processor = each.processor;
  }
  return model;
}

}  // namespace fencepost::cat
