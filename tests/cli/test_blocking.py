"""Waits, condition variables, semaphores, latches, barriers and mutexes, against their contracts."""
from program_files import Judge, tests_of
from support import Case


@tests_of("blocking")
class Files(Judge):
    pass


class Blocking(Case):
    def test_a_semaphore_has_the_executions_of_a_mutex(self):
        self.assertEqual(self.result("check", self.copy("blocking/semaphore-three-threads.cpp"))["executions"], 6)
