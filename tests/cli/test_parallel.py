"""Jobs, shards and `merge`: however a search is divided, its result is the same."""
import json
import os

from support import BINARY, SUITE, Case


class Division(Case):
    def setUp(self):
        super().setUp()
        self.files = [self.copy("parallel/racy.core"), self.benchmark("writers-7"), SUITE / "classic" / "lb.litmus"]
        self.check = [BINARY, "check", "--format", "json", "--jobs", "1", *self.files]
        self.whole = self.command(*self.check, status=1).stdout

    def merged(self):
        return self.fencepost("merge", *sorted(self.folder.glob("part-*.json")), status=1).stdout

    def shard(self, part, *flags):
        return self.fencepost("check", "--format", "json", "--shard", part, *flags, self.files[1], status=3).stdout

    def test_jobs(self):
        for jobs in (2, 5):
            self.assertEqual(self.command(*self.check, "--jobs", jobs, status=1).stdout, self.whole)

    def test_shards_are_balanced_and_merge_exactly(self):
        for index in range(1, 5):
            self.command(*self.check, "--shard", f"{index}/4", "-o", "part-%s.json", status=1)
            share = json.loads((self.folder / f"part-{index}.json").read_text().splitlines()[1])["executions"] / 40320
            self.assertAlmostEqual(share, 0.25, delta=0.03)
        self.assertEqual(self.merged(), self.whole)

    def test_merge_refuses_a_wrong_set(self):
        first = self.shard("1/2")
        for text, cause in ((first, "shard 2/2 is missing"), (first + first, "shard 1/2 is repeated"),
                            (first + self.shard("2/3"), "some are parts of 2 and some of 3"),
                            (first + self.shard("2/2", "--model", "sc"), "does not match"),
                            (first + self.shard("2/2", "--unroll", "3"), "does not match"),
                            (self.whole, "without --shard"), (first[:50], "not the result of a shard"), ("[" * 9999, "nested")):
            done = self.fencepost("merge", "-", input=text, status=2)
            self.assertIn(cause, done.stderr)
            self.assertEqual(done.stdout, "")

    def test_a_stopped_shard_leaves_the_whole_incomplete(self):
        merged = self.result("merge", "-", input=self.shard("1/2") + self.shard("2/2", "--timeout", "1e-9"), status=3)
        self.assertFalse(merged["complete"])

    def test_mpirun(self):
        as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
        # A shard exits with 1 or 3, on which mpirun would end the others.
        self.command("mpirun", *as_root, "--oversubscribe", "--mca", "oob_tcp_if_include", "lo", "-n", "3", "sh", "-c", '"$@" || true', "sh",
                     *self.check, "--shard", "auto", "-o", "part-%s.json")
        self.assertEqual(self.merged(), self.whole)

    def test_gnu_parallel(self):
        self.command("parallel", "--quote", *self.check, "--shard", "{}/3", "-o", "part-{}.json", ":::", 1, 2, 3, status=3,
                     env={**os.environ, "HOME": str(self.folder)})
        self.assertEqual(self.merged(), self.whole)

    def test_slurm_variables(self):
        result = self.result("check", "--shard", "auto", self.files[1], status=3, env={"SLURM_PROCID": "2", "SLURM_NTASKS": "5"})
        self.assertEqual((result["shard"]["index"], result["shard"]["count"]), (3, 5))
        self.fencepost("check", "--shard", "auto", self.files[1], status=2, env={})
