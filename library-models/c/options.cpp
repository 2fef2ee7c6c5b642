// `getopt` and `getopt_long`. As in glibc, options may come after operands, which then move behind them.
#include "library-models/parts.hpp"

namespace fencepost::runtime {

int nextIndex __asm__("optind") = 1;
int complains __asm__("opterr") = 1;
int lastUnknown __asm__("optopt") = '?';
Byte* optionArgument __asm__("optarg") = nullptr;

struct LongOption {
  const Byte* name;
  int argument;  ///< 0 for none, 1 if it needs one, 2 if it may have one.
  int* flag;
  int value;
};

namespace {

/// The letters that are left of a word such as `-abc`.
Byte* cluster __asm__("getopt's state") = nullptr;
/// Where the current word was before it moved.
int source __asm__("getopt's place") = 0;

/// Moves word number `from` to the place of the next one, and passes it.
Byte* takeWord(Byte** words, int from) {
  Byte* word = words[from];
  for (source = from; from > nextIndex; --from) words[from] = words[from - 1];
  return words[nextIndex++] = word;
}

/// `attached` is what follows in the option's own word, or null. False if a needed argument is missing.
bool takeArgument(int count, Byte** words, Byte* attached, bool isNeeded) {
  optionArgument =
      attached == nullptr && isNeeded && source + 1 < count ? takeWord(words, source + 1) : attached;
  return optionArgument != nullptr || !isNeeded;
}

int readLong(int count, Byte** words, Byte* name, const LongOption* options, int* index, int missing) {
  Word length = 0;
  while (name[length] != 0 && name[length] != '=') ++length;
  const LongOption* found = nullptr;
  int matches = 0;
  for (const LongOption* each = options; each->name != nullptr; ++each) {
    Word same = 0;
    while (same < length && each->name[same] == name[same]) ++same;
    if (same < length) continue;
    found = each;
    matches = each->name[length] == 0 ? 1 : matches + 1;
    if (each->name[length] == 0) break;
  }
  Byte* attached = name[length] == 0 ? nullptr : name + length + 1;
  if (matches != 1) return lastUnknown = 0, '?';
  if (attached != nullptr && found->argument == 0) return lastUnknown = found->value, '?';
  if (!takeArgument(count, words, attached, found->argument == 1)) return lastUnknown = found->value, missing;
  if (index != nullptr) *index = static_cast<int>(found - options);
  return found->flag == nullptr ? found->value : (*found->flag = found->value, 0);
}

int readShort(int count, Byte** words, const Byte* letters, int missing) {
  const Byte letter = *cluster++;
  Byte* rest = cluster = *cluster == 0 ? nullptr : cluster;
  while (*letters != 0 && *letters != letter) ++letters;
  if (*letters == 0 || letter == ':') return lastUnknown = letter, '?';
  if (letters[1] != ':') return letter;
  cluster = nullptr;
  return takeArgument(count, words, rest, letters[2] != ':') ? letter : (lastUnknown = letter, missing);
}

}  // namespace

MODEL("getopt_long",
      int nextOption(int count, Byte** words, const Byte* letters, const LongOption* options, int* index)) {
  if (*letters == '-') refuseUse("getopt is not modelled for a list of options that begins with '-'");
  const bool stopsAtOperand = *letters == '+';
  if (stopsAtOperand) ++letters;
  const int missing = *letters == ':' ? int{':'} : int{'?'};
  if (nextIndex == 0) nextIndex = 1, cluster = nullptr;
  optionArgument = nullptr;
  if (cluster == nullptr) {
    int found = nextIndex;
    while (found < count && (words[found][0] != '-' || words[found][1] == 0))
      found = stopsAtOperand ? count : found + 1;
    if (found >= count) return -1;
    Byte* word = takeWord(words, found);
    if (word[1] == '-' && word[2] == 0) return -1;
    if (word[1] == '-' && options != nullptr)
      return readLong(count, words, word + 2, options, index, missing);
    cluster = word + 1;
  }
  return readShort(count, words, letters, missing);
}

MODEL("getopt", int nextLetter(int count, Byte** words, const Byte* letters)) {
  return nextOption(count, words, letters, nullptr, nullptr);
}

}  // namespace fencepost::runtime
