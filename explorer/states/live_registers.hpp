// Which registers of a stopped thread can still matter.
#pragma once

#include <map>

#include "core-lang/ir/control_flow.hpp"

namespace fencepost::states {

class LiveRegisters {
 public:
  explicit LiveRegisters(const Program& program) : program_(program) {}

  struct Around {
    RegisterSet before;
    RegisterSet after;
  };
  const Around& around(InstructionId instruction);

 private:
  struct Analysis {
    Blocks blocks;
    Table<BlockId, RegisterSet> live;
    RegisterSet arrays;  ///< Those that hold private memory.
  };
  const Analysis& analysisOf(const Function& function);

  const Program& program_;
  std::map<InstructionId, Analysis> analyses_;  ///< By the function's first instruction.
  std::map<InstructionId, Around> known_;
};

}  // namespace fencepost::states
