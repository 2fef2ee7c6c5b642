"""Several sources, compilation databases, installed libraries, accepted races and refusals."""
import json

from program_files import Judge, tests_of
from snippets import Snippets


@tests_of("projects")
class Files(Judge):
    pass


class Projects(Snippets):
    def test_further_sources(self):
        self.write("lib.c", "int n; void bump(void) { n += STEP; }")
        self.write("model.cpp", 'extern "C" int mystery() { return 7; }')
        name = self.copy("projects/calls-other-sources.c")
        alone = self.fencepost("check", name, "lib.c", "--", "-DSTEP=1", status=2).stderr
        self.assertRegex(alone, r"'mystery' is not modelled.*--with(.|\n)*no 'main'.*--with")
        errors = self.result("check", name, "--with", "lib.c", "--with", "model.cpp", "--", "-DSTEP=1", "-std=c11", status=1)["errors"]
        self.assertEqual({event["file"] for error in errors for event in error["events"]}, {"lib.c"})
        self.assertIn("'main'", self.fencepost("check", name, "--with", self.write("b.c", "int main(void) {}"), status=2).stderr)

    def test_compilation_databases(self):
        self.write("include dir/size.h", "#define SIZE 2")
        self.write("src/a.c", '#include <assert.h>\n#include "size.h"\nint other(void); int main(void) { assert(sizeof TEXT == 4 && SIZE == other()); }')
        self.write("src/b.c", "int other(void) { return VALUE; }")
        self.write("src/new.c", "#include <size.h>\nint main(void) {}")
        self.write("build/compile_commands.json", json.dumps([
            {"directory": str(self.folder / "build"), "file": "../src/a.c", "command": r'gcc "-I../include dir" -DTEXT="\"a b\"" -fno-gcc-only -Werror -MD -o a.o -c ../src/a.c'},
            {"directory": str(self.folder), "file": "src/b.c", "arguments": ["cc", "-D", "VALUE=2", "-c", "src/b.c"]}]))
        self.fencepost("check", "-p", "build", "src/a.c", "--with", "src/b.c")
        self.assertIn("neighbour", self.fencepost("check", "-p", "build", "src/new.c").stderr)
        for broken in ("{}", "[{}]", "[]", "[1"):
            self.write("build/compile_commands.json", broken)
            self.assertIn("compile_commands.json: error", self.fencepost("check", "-p", "build", "src/a.c", status=2).stderr)

    def test_only_the_standard_library_is_hidden(self):
        name = self.copy("projects/installed-header.cpp")
        self.assertIn("R_rlx flag=1", self.fencepost("check", name, status=1).stdout)
        self.assertIn(("relaxed", "acquire"), [(each["from"], each["to"]) for each in self.result("advise", name)["orders"]])
        name = self.snippet("", "auto p = std::make_shared<int>(), q = p;\nassert(q.use_count() == 1);")
        self.assertIn("shared_ptr::use_count = 2", self.fencepost("check", name, status=1).stdout)

    def test_accepted_races(self):
        name = self.copy("projects/seqlock.c")
        line = self.line_of(name, "int before")
        for where in ("lock", "payload", "lock.payload", f"{name}:{line}"):
            result = self.result("check", "--ignore-race", where, name)
            self.assertEqual(result["accepted_races"], [{"where": where, "variables": ["lock.payload[0]", "lock.payload[1]"]}])
        self.assertRegex(self.fencepost("check", "--ignore-race", "payload", name).stdout, "Verified, but .*\nAccepted .*payload")
        missed = self.fencepost("check", "--ignore-race", "pay", "--ignore-race", "payload[0]", name, status=1)
        self.assertIn("--ignore-race pay matched no race", missed.stderr)
        for variant, kind in (("-DTORN", "assertion"), ("-DOTHER_RACE", "data-race")):
            result = self.result("check", "--ignore-race", "payload", name, "--", variant, status=1)
            self.assertEqual([each["kind"] for each in result["errors"]], [kind])

    def test_refusals_say_what_the_user_wrote(self):
        self.assertRegex(self.fencepost("check", self.snippet("#include <fstream>", 'std::ifstream in("log");'), status=2).stderr,
                         r"^t.cpp:3:\d+: error: this use of std::basic_ifstream")
        for name in ("t.c", "t.cpp"):
            self.assertIn("add #include <assert.h>", self.fencepost("check", self.write(name, "int main(void) { assert(1); }"), status=2).stderr)

    def test_new_and_old_cxx(self):
        self.verdicts(("struct S { int n; int twice(this const S& self) { return 2 * self.n; } }; // C++", "assert(S{2}.twice() == 5);", "assertion"))
        self.fencepost("check", self.snippet("", 'std::string s(20, \'a\'); s += "b"; assert(s.size() == 21);'), "--", "-std=c++11")
