#include "axiomatic/relation.hpp"

namespace fencepost {

bool Relation::empty() const { return matrix::isEmpty(rows(), size_); }

Relation operator|(Relation a, const Relation& b) {
  matrix::unite(a.rows(), a.rows(), b.rows(), a.size());
  return a;
}

Relation operator&(Relation a, const Relation& b) {
  matrix::intersect(a.rows(), a.rows(), b.rows(), a.size());
  return a;
}

Relation operator-(Relation a, const Relation& b) {
  matrix::subtract(a.rows(), a.rows(), b.rows(), a.size());
  return a;
}

Relation operator*(const Relation& a, const Relation& b) {
  Relation result(a.size());
  matrix::compose(result.rows(), a.rows(), b.rows(), a.size());
  return result;
}

Relation plus(Relation a) {
  matrix::close(a.rows(), a.size());
  return a;
}

Relation optional(Relation a) {
  for (std::size_t i = 0; i < a.size(); ++i) a.add(EventId(i), EventId(i));
  return a;
}

Relation inverse(const Relation& a) {
  Relation result(a.size());
  matrix::addInverse(result.rows(), a.rows(), a.size());
  return result;
}

bool hasLoop(const Relation& a) { return !matrix::isIrreflexive(a.rows(), a.size()); }

}  // namespace fencepost
