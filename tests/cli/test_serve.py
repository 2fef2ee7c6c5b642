"""`fencepost serve`: its answers, its guards, and its page in Chromium."""
import http.client
import json
import socket
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

from browser import Browser
from litmus import litmus
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import Select, WebDriverWait
from support import BINARY, ROOT, SUITE, Case, files_in

MP = (SUITE / "classic" / "mp.litmus").read_text()


class Served(Case):
    def serve(self, *words):
        # With no PATH, it could start no compiler.
        server = subprocess.Popen([BINARY, "serve", *map(str, words)], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, cwd=self.folder, env={})
        self.addCleanup(server.communicate)
        self.addCleanup(server.terminate)
        self.address = urlsplit(server.stdout.readline().strip())

    def request(self, method="GET", path="/", body=None, query=None, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.address.port, timeout=120)
        self.addCleanup(connection.close)
        connection.request(method, f"{path}?{self.address.query if query is None else query}", body, {"Content-Type": "application/json", **headers})
        response = connection.getresponse()
        return response.status, response.read().decode()

    def check(self, text, model="c11"):
        status, body = self.request("POST", "/check", json.dumps({"text": text, "model": model}))
        self.assertEqual(status, 200, body)
        return json.loads(body)


class Answers(Served):
    def test_the_three_notations(self):
        self.serve()
        for path in (SUITE / "classic" / "mp.litmus", SUITE / "paper" / "figure-1a.core", ROOT / "docs" / "pinned.cppmem"):
            entries = self.check(path.read_text())["report"]["entries"]
            states = self.result("check", "--no-expect", "-", input=path.read_text(), status=None)["states"]
            self.assertEqual([entry["count"] for entry in entries if entry["values"] or entry["label"] == "all threads end"], [state["executions"] for state in states])

    def test_errors_have_their_lines(self):
        self.serve()
        answer = self.check(MP.replace("int r1 =", "int r1"))
        self.assertEqual((answer["report"], [(each["severity"], each["line"]) for each in answer["diagnostics"]]), (None, [("error", 14)]))
        self.assertEqual([each["line"] for each in self.check(litmus("*d = 1;", "*d = 2;", condition=""))["diagnostics"]], [4, 7])

    def test_the_machine_has_a_run_for_each_execution_of_restricted(self):
        self.serve()
        for path in [*files_in(SUITE / "corrections"), *files_in(SUITE / "release-sequences"), SUITE / "language" / "fork-join.core"]:
            entries = self.check(path.read_text(), "restricted")["report"]["entries"]
            for scene in [scene for entry in entries if not any(each["isError"] for each in entries) for scene in entry["scenes"]]:
                events = sum(not box["initial"] for box in scene["boxes"])
                self.assertEqual(len(scene["machine"]), 0 if "forbidden" in scene["caption"] else events, (path.name, scene["caption"]))
        (cyclic,) = (entry for entry in self.check((SUITE / "classic" / "lb.litmus").read_text())["report"]["entries"] if entry["isSought"])
        self.assertIn("commit order", cyclic["scenes"][0]["whyNoMachine"])

    def test_no_compiler_and_no_file(self):
        self.serve()
        secret = self.write("secret.cat", "acyclic po as secret")
        for text, model, said in ((f'#include "{secret}"\nint main() {{}}', "c11", "give C and C++ to"), (MP, str(secret), "one of those that fencepost ships"),
                                  (MP, "secret.cat", "one of those that fencepost ships")):
            answer = self.check(text, model)
            self.assertIsNone(answer["report"])
            self.assertIn(said, answer["diagnostics"][0]["message"])
        self.assertEqual(self.request(path="/secret.cat")[0], 404)
        for body in ("", "[", "[" * 5000, '{"text": 1, "model": "c11"}'):
            self.assertIn("a request is a JSON object", self.request("POST", "/check", body)[1])

    def test_a_search_that_is_cut_is_no_pass(self):
        self.serve("--timeout", 0.1)
        answer = self.check((self.folder / self.benchmark("readers-40")).read_text())
        self.assertEqual({verdict["tone"] for verdict in (answer["report"] or {}).get("verdicts", [{"tone": "open"}])}, {"open"})


class Guards(Served):
    def test_token_host_and_origin(self):
        self.serve()
        own = f"localhost:{self.address.port}"
        self.assertEqual([self.request()[0], self.request(Host=own, Origin="http://" + own)[0]], [200, 200])
        for method, path in (("GET", "/"), ("POST", "/check")):
            for wrong in ({"query": ""}, {"query": "token=" + "0" * 32}, {"query": self.address.query[:-1]}, {"Host": f"other.test:{self.address.port}"},
                          {"Host": "127.0.0.1:1"}, {"Origin": "http://other.test"}, {"Origin": "null"}):
                self.assertEqual(self.request(method, path, "", **wrong)[0], 403, wrong)

    def test_each_server_has_its_own_token_and_port_on_loopback(self):
        self.serve()
        first = self.address
        self.serve()
        self.assertNotEqual(first.query, self.address.query)
        listeners = [row.split()[1] for row in Path("/proc/net/tcp").read_text().splitlines() if row.split()[3] == "0A"]
        self.assertEqual([each for each in listeners if each.endswith(f":{first.port:04X}")], [f"0100007F:{first.port:04X}"])
        self.assertIn("cannot listen", self.fencepost("serve", "--port", first.port, status=2).stderr)

    def test_sizes(self):
        self.serve()
        self.assertEqual(self.request("POST", "/check", " " * 70000)[0], 413)
        self.assertEqual(self.request("POST", "/check", iter([b"{}"]))[0], 400)
        self.assertEqual(self.request("POST", "/check", "{}", **{"Content-Encoding": "gzip"})[0], 400)
        self.assertEqual(self.request(**{f"Padding-{i}": "x" * 4000 for i in range(30)})[0], 400)
        self.assertEqual(self.request()[0], 200)

    def test_a_request_that_never_ends_is_dropped(self):
        self.serve()
        with socket.create_connection(("127.0.0.1", self.address.port), timeout=120) as slow:
            slow.sendall(b"GET / HTTP/1.1\r\nHost: ")
            self.assertEqual(self.request()[0], 200)
            self.assertRegex(slow.makefile().read(), "^$|^HTTP/1.1 400")


class Editor(Served, Browser):
    def until(self, status):
        WebDriverWait(self.browser, 120).until(lambda _: self.text("#status").startswith(status))

    def setUp(self):
        super().setUp()
        self.serve()
        self.screen(1366, 768)
        self.browser.get(self.address.geturl())
        self.until("Up to date")

    def test_edit_choose_and_see(self):
        self.assertEqual(self.text("#caption"), "1:r0=1; 1:r1=0;")
        Select(self.all("#model-choice")[0]).select_by_visible_text("x86")
        self.until("Up to date")
        self.assertIn("forbidden by tso", self.text("#caption"))
        Select(self.all("#example")[0]).select_by_value("classic/iriw.litmus")
        self.until("Up to date")
        self.assertEqual((self.text("#name"), len(self.all("#picture .heading"))), ("IRIW", 4))

        self.browser.execute_script("editor.focus(); editor.setCursor(7, 0)")
        self.browser.switch_to.active_element.send_keys("oops;", Keys.ARROW_LEFT)
        self.until("Not checked: see line 8")
        self.assertIn("'oops' is not declared", self.text(".diagnostic"))
        self.assertEqual((self.text(".culprit"), len(self.all("main.stale"))), ("oops", 1))
        self.assertEqual(self.browser.get_log("browser"), [])

    def test_the_machine_step_by_step(self):
        self.all("#step-on")[0].click()
        self.assertEqual((self.text("#step-text"), len(self.all(".event.ahead"))), ("P0 a: W_rlx data=1", 3))
        for _ in range(3):
            self.all("#step-on")[0].click()
        # The last load may take either store of data, and takes the old one.
        self.assertEqual([row.text for row in self.all("#buffers tbody tr")][:2], ["data 0 init {} 2@P1 read", "1 a 1@P0 {} readable"])
        self.assertFalse(self.all("#step-on")[0].is_enabled())

    def test_text_stays_text(self):
        self.browser.execute_script("editor.setValue(arguments[0])", (self.folder / self.copy("render/markup.litmus")).read_text())
        self.until("Up to date")
        self.assertEqual((self.text("#name"), self.all("b")), ('a"b<script>', []))
