// The cause of an error that stronger memory orders repair.
#pragma once

#include "analysis/causes/diagnosis.hpp"

namespace fencepost {

/// Lists the changes that make `orders`, and shows the chain of `hb` or the forbidden cycle that they would
/// complete. False if the execution is too large for that.
bool explainByOrders(const Program& program, const OrderSites& sites, Evidence& evidence,
                     const Assignment& orders, Diagnosis& diagnosis);

/// `a release store`
std::string operationText(const Program& program, const Event& event);

}  // namespace fencepost
