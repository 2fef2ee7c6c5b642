#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

namespace fencepost {

/// A position in one kind of table. The default value refers to nothing.
template <class Tag>
class Index {
 public:
  constexpr Index() = default;
  constexpr explicit Index(std::size_t position) : position_(static_cast<std::uint32_t>(position)) {}

  constexpr std::uint32_t get() const { return position_; }
  constexpr explicit operator bool() const { return position_ != none; }
  constexpr Index next() const { return Index(position_ + 1); }
  constexpr auto operator<=>(const Index&) const = default;

 private:
  static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();
  std::uint32_t position_ = none;
};

/// The indices from `first` up to `last`, for a range-based loop.
template <class Id>
struct IndexRange {
  struct Iterator {
    Id id;
    Id operator*() const { return id; }
    void operator++() { id = id.next(); }
    bool operator==(const Iterator&) const = default;
  };
  Id first;
  Id last;
  Iterator begin() const { return {first}; }
  Iterator end() const { return {last}; }
};

/// A vector that only its own kind of index can subscript.
template <class Id, class T>
class Table : public std::vector<T> {
  using Base = std::vector<T>;

 public:
  using Base::Base;
  typename Base::reference operator[](Id id) { return Base::operator[](id.get()); }
  typename Base::const_reference operator[](Id id) const { return Base::operator[](id.get()); }
  IndexRange<Id> ids() const { return {Id(0), Id(this->size())}; }
  Id add(T item) {
    this->push_back(std::move(item));
    return Id(this->size() - 1);
  }
};

using EventId = Index<struct EventTag>;
using FileId = Index<struct FileTag>;
using FunctionId = Index<struct FunctionTag>;
using GlobalId = Index<struct GlobalTag>;
using InstructionId = Index<struct InstructionTag>;
using LocationId = Index<struct LocationTag>;
using Register = Index<struct RegisterTag>;
using ThreadId = Index<struct ThreadTag>;

}  // namespace fencepost
