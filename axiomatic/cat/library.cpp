#include "axiomatic/cat/library.hpp"

#include <filesystem>

namespace fencepost {
namespace embedded {
/// The files of models/, by name.
std::optional<std::string_view> catFile(std::string_view key);
}  // namespace embedded

namespace cat {
namespace {

// An update is one event, so the relations that pair its halves are empty: the compiler defines `rmw`. So is
// all that is for processors.
constexpr std::string_view preludeText = R"(
let emptyset = domain(0) and M = R | W and RMW = R & W and LS = LK
let A = M & (RLX | CON | ACQ | REL | ACQ_REL | SC)
let NA = ~A and Exp = M
let id = [_]
let ext = ~(int | IW * IW)
let amo = 0 and lxsx = 0
let B = emptyset and LF = emptyset and LKR = emptyset and LKW = emptyset and RL = emptyset and RU = emptyset
let si = [M] and sm = [M]
let po-loc = po & loc and rfi = rf & int and rfe = rf & ext
let co0 = loc & (IW * (W \ IW) | (W \ FW) * FW)
let pco = co0
let toid(set) = [set]
let udr(relation) = domain(relation) | range(relation)
let fencerel(fences) = po; [fences]; po
let imply(premise, conclusion) = conclusion | ~premise
let nodetour(direct, first, second) = direct \ (first; second)
let singlestep(order) = order \ (order; order)
let generate_cos(base) = generate_orders(W, base)
procedure subseteq(part, whole) = empty part \ whole end
procedure inclusion(part, whole) = empty part \ whole end
procedure total(order, set) = empty set * set \ (order | order^-1) end
)";

constexpr std::string_view readsBefore = R"(
let invrf = rf^-1
let fr = (invrf; co) \ id
let coi = co & int and coe = co & ext and fri = fr & int and fre = fr & ext
)";
constexpr std::string_view anyCoherence = "let cobase = co0 with co from generate_cos(cobase)";
/// Only the orders that agree with what each thread has seen.
constexpr std::string_view seenCoherence = R"(
let obsco = ([W] | rf); po-loc; ([W] | rf^-1)
let obsco = (obsco \ id) | (rf; po-loc; [W]) & id
let cobase = obsco | rf; [RMW] | co0
acyclic cobase as ConsCo
with co from generate_cos(cobase)
)";
constexpr std::string_view filters = R"(
let P = M \ A and invrf = rf^-1 and atom = [A]
let noid(r) = r \ id
let WW(r) = [W]; r; [W] and WR(r) = [W]; r; [R] and WM(r) = [W]; r; [M]
let RW(r) = [R]; r; [W] and RR(r) = [R]; r; [R] and RM(r) = [R]; r; [M]
let MW(r) = [M]; r; [W] and MR(r) = [M]; r; [R] and MM(r) = [M]; r; [M] and MA(r) = [M]; r; [A]
let AA(r) = [A]; r; [A] and AP(r) = [A]; r; [P] and AM(r) = [A]; r; [M]
let PA(r) = [P]; r; [A] and PP(r) = [P]; r; [P]
)";

std::optional<std::string> standardText(std::string_view name) {
  if (name == "stdlib.cat" || name == "cross.cat") return "";
  if (name == "cos.cat" || name == "cos-no-opt.cat")
    return std::string(anyCoherence) + std::string(readsBefore);
  if (name == "cos-opt.cat" || name == "cos-ok-opt.cat")
    return std::string(seenCoherence) + std::string(readsBefore);
  return name == "filters.cat" ? std::optional<std::string>(filters) : std::nullopt;
}

}  // namespace

SourceFile prelude() { return {"<stdlib.cat>", preludeText}; }

std::optional<SourceFile> shippedModel(const std::string& name) {
  if (const std::optional<std::string_view> text = embedded::catFile(name))
    return SourceFile("<" + name + ">", *text);
  return std::nullopt;
}

std::optional<SourceFile> findInclude(const std::string& name, std::span<const std::string> folders) {
  const auto exists = [](const std::filesystem::path& path) {
    std::error_code ignored;
    return std::filesystem::is_regular_file(path, ignored) && path != "-";
  };
  // herd's own files of these names compute with lists of relations, so ours stand for those of its library.
  const std::optional<std::string> standard = standardText(name);
  for (const std::filesystem::path folder : folders) {
    const std::filesystem::path path = (folder / name).lexically_normal();
    const bool isHerds = standard && (standard->empty() || exists(folder / "stdlib.cat"));
    if (!isHerds && exists(path)) return SourceFile::read(path);
  }
  if (standard) return SourceFile("<" + name + ">", *standard);
  return shippedModel(name);
}

}  // namespace cat
}  // namespace fencepost
