"""When objects live, what they hold, and where they lie."""
from program_files import Judge, tests_of
from snippets import Snippets


@tests_of("lifetimes")
class Files(Judge):
    pass


class Lifetimes(Snippets):
    def test_blocks(self):
        self.verdicts(
            ("", "int* p; { int v = 1; p = &v; } return *p - 1;", "use after the end of scope"),
            ("const int* at(const int& v) { return &v; } // C++", "const int* p = at(4); return *p - 4;", "use after the end of scope"))

    def test_the_status_of_main(self):
        self.verdicts(("", "return 3;", "status other than 0"))

    def test_uninitialised_reads(self):
        self.verdicts(
            ("", "int v; v &= ~1; return v;", "uninitialised read"),
            ("// C++", "int v; v &= ~1;", "uninitialised read"),
            ("", "int* p = malloc(4); *p = (*p & 6) | 1; return *p & 2;", "uninitialised read"),
            ("", "int* p = malloc(4); *p = (*p & 6) | 1; return *p & 8;", None),
            ("", "int v; *(char*)&v = 0; return v;", "uninitialised read"),
            ("", "int* p = malloc(4); *(char*)p = 0; return *p;", "uninitialised read"))

    def test_frees_match_their_allocations(self):
        self.verdicts(
            ("// C++", "int* p = new int[2]; delete p;", "does not match"),
            ("// C++", "free(new int);", "does not match"))

    def test_bounds_and_alignment(self):
        self.verdicts(
            ("", "char *p = malloc(8), *q = malloc(8); p[q - p] = 1;", "out-of-bounds"),
            ("struct { int a[2], b; } s; int two = 2;", "s.a[two] = 1;", "out-of-bounds"),
            ("", "int* p = malloc(8); p[-1] = 1;", "out-of-bounds"),
            ("", "char* p = malloc(16); *(int*)(p + 1) = 1;", "misaligned"))

    def test_shards_find_what_needs_reuse(self):
        name = self.snippet("", "int* a = malloc(4); free(a); assert(malloc(4) != a);")
        parts = [self.fencepost("check", "--format", "json", "--shard", part, name, status=None).stdout for part in ("1/2", "2/2")]
        self.assertEqual(self.result("merge", self.write("parts.json", "".join(parts)), status=1)["executions"], 1)
