// The derived relations of docs/models.md. relation.hpp gives the notation.
//
// `Rel` is `Relation` to judge an execution, or `PathRelation` to explain the judgement.
#pragma once

#include "axiomatic/base_relations.hpp"
#include "axiomatic/model.hpp"

namespace fencepost {

template <class Rel>
Rel star(const Rel& a) {
  return optional(plus(a));
}

template <class Rel>
struct Relations {
  Relations(const Execution& execution, ReleaseSequence sequence)
      : is(execution), seq(releaseSequence(sequence)) {}

  BaseRelations is;

  Rel reads = Rel::ofSet(is.reads);
  Rel writes = Rel::ofSet(is.writes);
  Rel updates = Rel::ofSet(is.reads & is.writes);
  Rel fences = Rel::ofSet(is.fences);
  Rel atomicReads = Rel::ofSet(is.reads & is.atomic);
  Rel atomicWrites = Rel::ofSet(is.writes & is.atomic);
  Rel seqCst = Rel::ofSet(is.seqCst);
  Rel release = Rel::ofSet(is.release);
  Rel acquire = Rel::ofSet(is.acquire);

  Rel sb = Rel::ofEdges(Edge::Sb, is.sb);
  Rel asw = Rel::ofEdges(Edge::Asw, is.asw);
  Rel rf = Rel::ofEdges(Edge::Rf, is.rf);
  Rel mo = Rel::ofEdges(Edge::Mo, is.mo);
  Rel rb = Rel::ofEdges(Edge::Rb, inverse(is.rf) * is.mo - is.all);
  Rel eco = plus(rf | mo | rb);

  Rel before = fences * sb;
  Rel after = sb * fences;

  Rel seq;
  Rel sw = Rel::derived("sw", release* optional(before) * seq * rf * atomicReads * optional(after) * acquire);
  Rel hb = plus(sb | asw | sw | Rel::ofEdges(Edge::Initial, is.initial));

  /// What the C++11 seq_cst order must contain.
  Rel scr() const {
    if (is.seqCst.empty()) return seqCst;
    const Relation source = inverse(is.rf);
    const Rel overwritten =
        Rel::ofEdges(Edge::Rb, source * is.seqCst * is.mo | source * (hb.pairs() & is.loc) * is.writes);
    return seqCst *
               (hb | optional(before) * mo * optional(after) | overwritten | before * rb | rb * after |
                before * rb * after) *
               seqCst -
           is.all;
  }

  /// What the repaired seq_cst order must contain.
  Rel psc() const {
    if (is.seqCst.empty()) return seqCst;
    const Rel apart = sb - is.loc;
    const Rel fsc = fences * seqCst;
    const Rel scb = sb | apart * hb * apart | (hb & is.loc) | mo | rb;
    return (seqCst | fsc * optional(hb)) * scb * (seqCst | optional(hb) * fsc) |
           fsc * (hb | hb * eco * hb) * fsc;
  }

  /// The order in which the store-buffer machine must commit events.
  Rel commitOrder() const { return sb | asw | rf | mo | scr(); }

 private:
  Rel releaseSequence(ReleaseSequence sequence) const {
    switch (sequence) {
      case ReleaseSequence::Blocking: {
        const Relation toBlocker = (is.mo - is.sameThread) * (is.writes - is.reads);
        return atomicWrites * (optional(mo) - toBlocker * optional(is.mo));
      }
      case ReleaseSequence::Updates: return atomicWrites * star(rf * updates);
      case ReleaseSequence::Rc11: break;
    }
    return writes * optional(sb & is.loc) * atomicWrites * star(rf * updates);
  }
};

}  // namespace fencepost
