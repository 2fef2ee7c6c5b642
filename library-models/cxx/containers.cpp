// What libstdc++ keeps in its binary of the trees, lists and hash tables.
#include "library-models/parts.hpp"

namespace fencepost::runtime {

/// A node of a red-black tree. The header is a red node whose parent is the root, and whose children are the
/// first and last nodes. The root's parent is the header.
struct TreeNode {
  enum Colour : int { Red, Black };
  Colour colour;
  TreeNode* parent;
  TreeNode* child[2];  ///< Left, then right.
};

struct ListNode {
  ListNode* next;
  ListNode* previous;
};

struct RehashPolicy {
  float mostLoad;
  Word nextResize;
};

namespace {

bool isRed(const TreeNode* node) { return node != nullptr && node->colour == TreeNode::Red; }
int sideOf(const TreeNode* node) { return node->parent->child[1] == node ? 1 : 0; }

TreeNode* outermost(TreeNode* node, int side) {
  while (node->child[side] != nullptr) node = node->child[side];
  return node;
}

bool isHeader(const TreeNode* node) { return isRed(node) && node->parent->parent == node; }

TreeNode* neighbour(TreeNode* node, int side) {
  if (side == 0 && isHeader(node)) return node->child[1];
  if (node->child[side] != nullptr) return outermost(node->child[side], 1 - side);
  while (!isHeader(node->parent) && sideOf(node) == side) node = node->parent;
  return node->parent;
}

/// Hangs `replacement` where `node` hangs.
void replace(TreeNode* header, TreeNode* node, TreeNode* replacement) {
  (node->parent == header ? header->parent : node->parent->child[sideOf(node)]) = replacement;
  if (replacement != nullptr) replacement->parent = node->parent;
}

void attach(TreeNode* parent, int side, TreeNode* node) {
  parent->child[side] = node;
  if (node != nullptr) node->parent = parent;
}

/// Moves `node` down to `side`, and its other child up.
void rotate(TreeNode* header, TreeNode* node, int side) {
  TreeNode* risen = node->child[1 - side];
  replace(header, node, risen);
  attach(node, 1 - side, risen->child[side]);
  attach(risen, side, node);
}

/// The subtree at `side` of `parent` has one black node too few.
void restoreHeight(TreeNode* header, TreeNode* parent, int side) {
  while (parent != header && !isRed(parent->child[side])) {
    if (isRed(parent->child[1 - side])) {
      parent->child[1 - side]->colour = TreeNode::Black;
      parent->colour = TreeNode::Red;
      rotate(header, parent, side);
    }
    TreeNode* sibling = parent->child[1 - side];
    if (!isRed(sibling->child[0]) && !isRed(sibling->child[1])) {
      sibling->colour = TreeNode::Red;
      side = sideOf(parent);
      parent = parent->parent;
      continue;
    }
    if (!isRed(sibling->child[1 - side])) rotate(header, sibling, 1 - side);
    sibling = parent->child[1 - side];
    sibling->colour = parent->colour;
    parent->colour = sibling->child[1 - side]->colour = TreeNode::Black;
    return rotate(header, parent, side);
  }
  if (TreeNode* top = parent == header ? header->parent : parent->child[side]) top->colour = TreeNode::Black;
}

void link(ListNode* first, ListNode* second) {
  first->next = second;
  second->previous = first;
}

void adopt(ListNode* header, ListNode* first, ListNode* last, bool isEmpty) {
  link(header, isEmpty ? header : first);
  if (!isEmpty) link(last, header);
}

}  // namespace

MODEL("_ZSt18_Rb_tree_incrementPSt18_Rb_tree_node_base", TreeNode* nextNode(TreeNode* node)) {
  return neighbour(node, 1);
}
MODEL("_ZSt18_Rb_tree_incrementPKSt18_Rb_tree_node_base", TreeNode* nextConstant(TreeNode* node)) {
  return neighbour(node, 1);
}
MODEL("_ZSt18_Rb_tree_decrementPSt18_Rb_tree_node_base", TreeNode* previousNode(TreeNode* node)) {
  return neighbour(node, 0);
}
MODEL("_ZSt18_Rb_tree_decrementPKSt18_Rb_tree_node_base", TreeNode* previousConstant(TreeNode* node)) {
  return neighbour(node, 0);
}

MODEL("_ZSt29_Rb_tree_insert_and_rebalancebPSt18_Rb_tree_node_baseS0_RS_",
      void insertNode(bool onLeft, TreeNode* node, TreeNode* parent, TreeNode* header)) {
  const int side = onLeft ? 0 : 1;
  node->colour = TreeNode::Red;
  node->child[0] = node->child[1] = nullptr;
  if (header->child[side] == parent && parent != header) header->child[side] = node;
  attach(parent, side, node);
  if (parent == header) header->parent = header->child[1] = node;
  while (node->parent != header && isRed(node->parent)) {
    TreeNode* above = node->parent->parent;
    const int way = sideOf(node->parent);
    above->colour = TreeNode::Red;
    if (isRed(above->child[1 - way])) {
      above->child[0]->colour = above->child[1]->colour = TreeNode::Black;
      node = above;
      continue;
    }
    if (sideOf(node) != way) rotate(header, node->parent, way);
    above->child[way]->colour = TreeNode::Black;
    rotate(header, above, 1 - way);
    break;
  }
  header->parent->colour = TreeNode::Black;
}

MODEL("_ZSt28_Rb_tree_rebalance_for_erasePSt18_Rb_tree_node_baseRS_",
      TreeNode* removeNode(TreeNode* node, TreeNode* header)) {
  TreeNode* const ends[2] = {header->child[0] == node ? neighbour(node, 1) : header->child[0],
                             header->child[1] == node ? neighbour(node, 0) : header->child[1]};
  // A node with two children gives its place to the next one, which has at most one.
  TreeNode* gone = node->child[0] != nullptr && node->child[1] != nullptr ? neighbour(node, 1) : node;
  TreeNode* parent = gone->parent;
  const int side = sideOf(gone);
  const bool wasBlack = !isRed(gone);
  replace(header, gone, gone->child[gone->child[0] == nullptr ? 1 : 0]);
  if (gone != node) {
    replace(header, node, gone);
    attach(gone, 0, node->child[0]);
    attach(gone, 1, node->child[1]);
    gone->colour = node->colour;
  }
  header->child[0] = ends[0];
  header->child[1] = ends[1];
  if (wasBlack) restoreHeight(header, parent == node ? gone : parent, side);
  return node;
}

#define LIST(name) "_ZNSt8__detail15_List_node_base" name

MODEL(LIST("7_M_hookEPS0_"), void hookNode(ListNode* node, ListNode* before)) {
  link(before->previous, node);
  link(node, before);
}

MODEL(LIST("9_M_unhookEv"), void unhookNode(ListNode* node)) { link(node->previous, node->next); }

MODEL(LIST("11_M_transferEPS0_S1_"), void transferNodes(ListNode* before, ListNode* first, ListNode* end)) {
  if (before == end) return;
  ListNode* last = end->previous;
  link(first->previous, end);
  link(before->previous, first);
  link(last, before);
}

MODEL(LIST("10_M_reverseEv"), void reverseNodes(ListNode* header)) {
  ListNode* node = header;
  do {
    ListNode* next = node->next;
    node->next = node->previous;
    node = node->previous = next;
  } while (node != header);
}

MODEL(LIST("4swapERS0_S1_"), void swapLists(ListNode* a, ListNode* b)) {
  const ListNode old = *a;
  adopt(a, b->next, b->previous, b->next == b);
  adopt(b, old.next, old.previous, old.next == a);
}

// Any odd number will do for the buckets.
MODEL("_ZNKSt8__detail20_Prime_rehash_policy11_M_next_bktEm",
      Word bucketsFor(RehashPolicy* policy, Word wanted)) {
  if (wanted == 0) return 1;
  const Word buckets = wanted | 1U;
  policy->nextResize = static_cast<Word>(static_cast<float>(buckets) * policy->mostLoad);
  return buckets;
}

struct Rehash {
  bool needed;
  Word buckets;
};

MODEL("_ZNKSt8__detail20_Prime_rehash_policy14_M_need_rehashEmmm",
      Rehash needsRehash(RehashPolicy* policy, Word buckets, Word elements, Word added)) {
  if (elements + added <= policy->nextResize) return {false, 0};
  const Word least = static_cast<Word>(static_cast<float>(elements + added) / policy->mostLoad) + 1;
  const Word grown = buckets < 7 ? 13 : 2 * buckets;
  return {true, bucketsFor(policy, least > grown ? least : grown)};
}

// Fowler, Noll and Vo's hash, folded so that its low bits depend on all of its input.
MODEL("_ZSt11_Hash_bytesPKvmm", Word hashBytes(const Byte* bytes, Word size, Word seed)) {
  Word last = 0;
  for (Word i = 0; i < size; ++i) {
    const Byte each = bytes[i];
    seed = (seed ^ each) * 0x100000001B3;
    if (size == sizeof(Handle)) last |= Word{each} << 8 * i;
  }
  noteCaveat(size == sizeof(Handle) && last >> 32U == threadIds, Caveat::ThreadIds);
  return seed ^ seed >> 32U;
}

MODEL("_ZNKSt4hashIeEclEe", Word hashLongDouble(const Byte*, long double number)) {
  return number == 0 ? 0 : __builtin_bit_cast(Word, static_cast<double>(number)) * 0x100000001B3 >> 16U;
}

}  // namespace fencepost::runtime
