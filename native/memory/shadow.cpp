#include "native/memory/shadow.hpp"

#include <span>
#include <sys/syscall.h>

#include "native/runtime.hpp"

namespace fencepost::native {
namespace {

/// Below this size, shadow memory is written. From it on, its pages are given back.
constexpr std::size_t largeBytes = 64 << 10;

}  // namespace

constinit Shadow shadow;

void Shadow::start() {
  mapped_ = pointerTo<Granule*>(reserve(chunkCount * sizeof(Address)));
  chunks_ = pointerTo<Granule*>(reserve(chunkCount * sizeof(Address)));
}

void Shadow::advance(Epoch moment) {
  epochs_[moment.thread.get()] = moment.epoch;
  if ((moment.epoch & epochMask) != 0) return;
  for (Granule* chunk : std::span(mapped_, mappedCount_))
    discard(bytesAt(chunk, chunkBytes / granuleBytes * sizeof(Granule)));
}

Epoch Shadow::momentOf(std::uint32_t stamp) const {
  const std::uint32_t slot = stamp >> epochBits;
  return {ThreadId(slot), (epochs_[slot] & ~epochMask) | (stamp & epochMask)};
}

Shadow::Granule* Shadow::chunkOf(Address address) {
  Granule*& chunk = chunks_[bitsOf(address) >> chunkBits & (chunkCount - 1)];
  if (chunk == nullptr) {
    chunk = pointerTo<Granule>(reserve(chunkBytes / granuleBytes * sizeof(Granule)));
    mapped_[mappedCount_++] = chunk;
  }
  return chunk;
}

bool Shadow::check(Cell old, std::uint32_t what, Address address, bool& isClean) {
  const Epoch then = momentOf(old.stamp);
  const bool isOrdered = hot.thread->clocks.clock.covers(then);
  const bool conflicts = ((old.what | what) & strengthBits) == strengthBits;
  if ((old.what & freedBit) == 0 && (isOrdered || !conflicts)) return isOrdered;
  const auto accessOf = [](std::uint32_t bits, Epoch moment) {
    return Access{Use{bits & (strengthBits | freedBit)}, Site{bits >> siteShift}, moment};
  };
  const auto first = static_cast<unsigned>(std::countr_zero(old.what & what));
  isClean = false;
  const Inside inside;
  runtime().reporter.race(Address{bitsOf(address) / granuleBytes * granuleBytes + first},
                          accessOf(what, hot.thread->now()), accessOf(old.what, then));
  return true;
}

Shadow::Spill& Shadow::spillOf(const Granule& granule) {
  const std::uintptr_t index = bitsOf(addressOf(&granule)) / sizeof(Granule);
  return spills_[(index + index / spills_.size() * 61) % spills_.size()];
}

bool Shadow::checkSpilled(const Granule& granule, std::uint32_t what, Address address) {
  Spill& spilled = spillOf(granule);
  if (spilled.owner != &granule) return false;
  bool isClean = true;
  std::size_t kept = 0;
  for (Cell& each : spilled.cells) {
    Cell cell = std::exchange(each, {});
    if (cell.what == 0) break;
    if ((cell.what & what & byteBits) != 0 && check(cell, what, address, isClean) &&
        (cell.what & ~what & strengthBits) == 0)
      cell.what &= ~(what & byteBits);
    if ((cell.what & byteBits) != 0) spilled.cells[kept++] = cell;
  }
  return kept != 0;
}

void Shadow::spill(const Granule& granule, Cell cell) {
  Spill& spilled = spillOf(granule);
  if (spilled.owner != &granule || (granule.what[0] & spilledBit) == 0) {
    spilled.owner = &granule;
    for (Cell& each : spilled.cells) {
      if (std::exchange(each.what, 0) == 0) break;
    }
  }
  Cell* const free = std::ranges::find(spilled.cells, 0U, &Cell::what);
  (free != spilled.cells.end() ? *free : spilled.cells[evictions_ % spilled.cells.size()]) = cell;
}

[[gnu::always_inline]] inline bool Shadow::place(Granule& granule, std::uint32_t what) {
  const std::uint32_t stamp = hot.stamp;
  const Truths twins = (granule.stamps == stamp) & (((granule.what ^ what) & ~(byteBits | spilledBit)) == 0);
  if (setOf(twins) != 0) {
    granule.what |= std::bit_cast<Lanes>(twins) & what;
    return true;
  }
  unsigned lanes = setOf((granule.what & byteBits) == 0);
  const bool fits = lanes != 0;
  if (!fits) [[unlikely]] {
    // The thread's own reads matter least, since this access is checked in their place if it overlaps them.
    lanes = setOf(((granule.stamps ^ stamp) >> epochBits == 0) & ((granule.what & 0x100) == 0));
    if (lanes == 0) lanes = 1U << ++evictions_ % 4;
    const int victim = std::countr_zero(lanes);
    spill(granule, {granule.what[victim] & ~spilledBit, granule.stamps[victim]});
    granule.what[0] |= spilledBit;
  }
  const Truths chosen = Lanes{1, 2, 4, 8} == (lanes & -lanes);
  granule.what = chosen ? (granule.what & spilledBit) | what : granule.what;
  granule.stamps = chosen ? stamp : granule.stamps;
  return fits;
}

[[gnu::noinline]] bool Shadow::recordAmongOthers(Granule& granule, std::uint32_t what, Address address) {
  bool isClean = true;
  const Granule before = granule;
  Lanes replaced{};
  for (unsigned lanes = setOf((before.what & what & byteBits) != 0); lanes != 0; lanes &= lanes - 1) {
    const int lane = std::countr_zero(lanes);
    const Cell old{before.what[lane], before.stamps[lane]};
    if (check(old, what, address, isClean) && (old.what & ~what & strengthBits) == 0)
      replaced[lane] = what & byteBits;
  }
  granule.what &= ~replaced;
  if ((before.what[0] & spilledBit) != 0) {
    isClean = false;
    if (!checkSpilled(granule, what, address)) granule.what[0] &= ~spilledBit;
  }
  return place(granule, what) && isClean;
}

[[gnu::always_inline]] inline bool Shadow::record(Granule& granule, std::uint32_t what, Address address) {
  const std::uint32_t bytes = what & byteBits;
  const Truths others = ((granule.what & bytes) != 0) & ((granule.stamps ^ hot.stamp) >> epochBits != 0);
  if (setOf(others | ((granule.what & (freedBit | spilledBit)) != 0)) != 0)
    return recordAmongOthers(granule, what, address);
  granule.what &= ~(std::bit_cast<Lanes>((granule.what & (~what & strengthBits)) == 0) & bytes);
  return place(granule, what);
}

[[gnu::noinline]] void Shadow::recordAt(Granule& granule, std::uint32_t what, Address address, Pc pc) {
  record(granule, what | static_cast<std::uint32_t>(siteAt(pc)) << siteShift, address);
}

[[gnu::noinline]] void Shadow::accessAll(Bytes bytes, Use use, Pc pc) { accessAll(bytes, use, siteAt(pc)); }

void Shadow::accessAll(Bytes bytes, Use use, Site site) {
  const std::uint32_t kind = static_cast<std::uint32_t>(use);
  const std::uint32_t origin = static_cast<std::uint32_t>(site) << siteShift;
  // Neighbours mostly have the same past, and then the same future.
  Granule before{};
  Granule after{};
  bool repeats = false;
  for (std::uintptr_t at = bitsOf(bytes.start), end = at + bytes.size; at < end;) {
    Granule* granule = chunkOf(Address{at}) + at % chunkBytes / granuleBytes;
    for (const std::uintptr_t stop = std::min(end, (at | (chunkBytes - 1)) + 1); at < stop; ++granule) {
      const std::uintptr_t size = std::min(stop - at, granuleBytes - at % granuleBytes);
      const std::uint32_t what = ((1U << size) - 1) << at % granuleBytes | kind;
      if (size == granuleBytes && repeats && granule->equals(before)) {
        *granule = after;
      } else if (use == Use::Free || !granule->has(what, hot.stamp)) {
        before = *granule;
        repeats = record(*granule, what | origin, Address{at}) && size == granuleBytes;
        after = *granule;
      }
      at += size;
    }
  }
}

template <class Visit>
void Shadow::forEachRun(Bytes bytes, Visit visit) {
  if (chunks_ == nullptr) return;
  for (std::uintptr_t at = bitsOf(bytes.start), end = at + bytes.size; at < end;) {
    const std::uintptr_t stop = std::min(end, (at | (chunkBytes - 1)) + 1);
    if (Granule* chunk = chunks_[at >> chunkBits & (chunkCount - 1)]) {
      const std::size_t count = (stop + granuleBytes - 1) / granuleBytes - at / granuleBytes;
      visit(std::span(chunk + at % chunkBytes / granuleBytes, count), Address{at});
    }
    at = stop;
  }
}

void Shadow::release(Bytes bytes, Site site) {
  if (bytes.size < largeBytes) return accessAll(bytes, Use::Free, site);
  // A large block goes back to the kernel, which may hand it out unseen. So it is not marked as freed.
  constexpr std::size_t perPage = pageBytes / sizeof(Granule);
  std::array<unsigned char, chunkBytes / granuleBytes / perPage + 1> resident{};
  forEachRun(bytes, [&](std::span<Granule> run, Address first) {
    const std::size_t skew = bitsOf(addressOf(run.data())) % pageBytes / sizeof(Granule);
    systemCall(SYS_mincore, word(run.data() - skew), static_cast<long>((run.size() + skew) * sizeof(Granule)),
               word(resident.data()));
    for (std::size_t from = 0; from < run.size();) {
      const std::size_t page = (from + skew) / perPage;
      const std::size_t to = std::min(run.size(), (page + 1) * perPage - skew);
      if ((resident[page] & 1U) != 0)
        accessAll({first + from * granuleBytes, (to - from) * granuleBytes}, Use::Free, site);
      from = to;
    }
  });
  clear(bytes);
}

void Shadow::clear(Bytes bytes) {
  forEachRun(bytes, [](std::span<Granule> run, Address /*first*/) {
    if (run.size() * granuleBytes >= largeBytes) {
      const std::size_t head = -bitsOf(addressOf(run.data())) % pageBytes / sizeof(Granule);
      const std::size_t whole = (run.size() - head) * sizeof(Granule) / pageBytes * pageBytes;
      std::ranges::fill(run.first(head), Granule{});
      discard(bytesAt(run.data() + head, whole));
      run = run.subspan(head + whole / sizeof(Granule));
    }
    std::ranges::fill(run, Granule{});
  });
}

}  // namespace fencepost::native
