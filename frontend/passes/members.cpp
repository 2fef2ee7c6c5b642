#include "frontend/passes/members.hpp"

#include "frontend/passes/tags.hpp"

namespace fencepost::source {

void tagMember(llvm::Instruction& access) {
  const llvm::Value* pointer = llvm::getLoadStorePointerOperand(&access);
  const MemberAccess member = pointer == nullptr ? MemberAccess{} : memberOf(access, pointer);
  if (member.owner == nullptr) return;
  llvm::Constant* offset = llvm::ConstantInt::get(llvm::Type::getInt64Ty(access.getContext()), member.offset);
  access.setMetadata(tag::member,
                     llvm::MDNode::get(access.getContext(),
                                       {llvm::ConstantAsMetadata::get(llvm::PoisonValue::get(member.owner)),
                                        llvm::ConstantAsMetadata::get(offset)}));
}

MemberAccess memberOf(const llvm::Instruction& access, const llvm::Value* pointer) {
  if (const llvm::MDNode* kept = access.getMetadata(tag::member)) {
    return {
        llvm::cast<llvm::StructType>(llvm::mdconst::extract<llvm::Constant>(kept->getOperand(0))->getType()),
        llvm::mdconst::extract<llvm::ConstantInt>(kept->getOperand(1))->getZExtValue()};
  }
  MemberAccess outermost;
  llvm::APInt distance(64, 0);
  for (const auto* step = llvm::dyn_cast<llvm::GetElementPtrInst>(pointer);
       step != nullptr && step->accumulateConstantOffset(access.getDataLayout(), distance);
       step = llvm::dyn_cast<llvm::GetElementPtrInst>(step->getPointerOperand())) {
    auto* owner = llvm::dyn_cast<llvm::StructType>(step->getSourceElementType());
    const bool selectsMember =
        step->getNumIndices() > 1 && llvm::cast<llvm::Constant>(step->getOperand(1))->isNullValue();
    if (owner != nullptr && owner->hasName() && selectsMember) outermost = {owner, distance.getZExtValue()};
  }
  return outermost;
}

}  // namespace fencepost::source
