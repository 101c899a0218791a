"""Limits, overload, streams and stopping, against servers on loopback."""

import http.client
import json
import math
import queue
import re
import resource
import signal
import time

import grpc

from harness import INSOLE
from rpc import Service, api, is_serving, reason

Code = grpc.StatusCode
LINE = {
    "shapes": [
        {"bspline": {"degree": 1, "knot_vector": [0, 0, 1, 1], "control_points": [0, 0, 1, 1]}}
    ]
}
BALL = {
    "shapes": [
        {"lattice": {"sphere": {"solid": 1}, "coordinates": [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1]}}
    ]
}


def slow():
    """Far more work than a test waits for."""
    return api("evaluate").EvaluateRequest(
        document=BALL, near={"coordinates": [0.25] * 1_500_000, "dimension": 3}
    )


class Capacity(Service):
    def metric(self, name):
        address = re.search(r"metrics on ([\d.:]+)", self.server.log.read_text())[1]
        connection = http.client.HTTPConnection(address)
        connection.request("GET", "/metrics")
        text = connection.getresponse().read().decode()
        connection.close()
        found = re.search(rf"^{re.escape(name)} (\S+)$", text, re.M)
        return float(found[1]) if found else 0

    def until(self, condition):
        for _ in range(3000):
            if condition():
                return
            time.sleep(0.01)
        self.fail("it never happened")

    def test_overload_is_refused_while_health_answers(self):
        stub = self.connect("--workers", "1", "--max-queue", "1", "--metrics", "127.0.0.1:0")
        busy = [stub.Evaluate.future(slow()) for _ in range(2)]
        self.until(
            lambda: (self.metric("batten_calls_working"), self.metric("batten_calls_queued"))
            == (1, 1)
        )
        for call in [stub.Fit.future(self.fit([0, 0, 1, 1])) for _ in range(20)]:
            self.assertEqual((call.code(), reason(call)), (Code.UNAVAILABLE, "OVERLOADED"))
        self.assertTrue(is_serving(self.channel))
        self.refuses(
            4, "OVERLOADED", "fit", INSOLE, "--server", self.server.address, "--retries", 1
        )
        self.assertEqual(self.metric('batten_calls_total{code="UNAVAILABLE",method="Import"}'), 2)
        for call in busy:
            call.cancel()
        self.batten("fit", INSOLE, "--server", self.server.address)
        self.until(
            lambda: self.metric('batten_calls_total{code="CANCELLED",method="Evaluate"}') == 2
        )
        self.assertEqual(
            (
                self.metric("batten_held_bytes"),
                self.metric('batten_call_seconds_count{method="Fit"}'),
            ),
            (0, 21),
        )

    def test_streams_and_memory_are_bounded_and_idle_streams_end(self):
        stub = self.connect(
            "--workers",
            "1",
            "--max-streams",
            "2",
            "--max-memory-mib",
            "1",
            "--idle-timeout",
            "4",
            "--metrics",
            "127.0.0.1:0",
        )
        moves = queue.Queue()
        self.addCleanup(moves.put, None)
        moves.put(api("edit").DragSessionRequest(document=LINE, grip={"knot": 0}))
        session = stub.DragSession(iter(moves.get, None))
        next(session)
        many = api("evaluate").EvaluateStreamRequest(
            request={"document": LINE, "samples": 50_000_000}
        )
        unread = stub.EvaluateStream(many)
        next(unread)
        self.assertIn(
            "--max-streams", self.failure(lambda r: list(stub.EvaluateStream(r)), many).details()
        )
        self.assertIn("--max-memory-mib", self.failure(stub.Fit, self.fit(range(20000))).details())
        stub.Fit(self.fit([0, 0, 1, 1]))  # Neither stream holds the one worker.
        self.assertLess(self.server.memory(), 150)
        self.until(lambda: self.metric("batten_streams_open") == 0)
        self.assertEqual(session.code(), Code.CANCELLED)
        stub.Fit(self.fit(range(20000)))

    def test_a_batch_gives_each_request_its_own_status(self):
        stub = self.connect()
        good = self.fit([0, 0, 1, 2, 3, 0])
        requests = (
            api("batch").BatchRequest(sequence=k, fit=good if k % 3 else self.fit([1, 1]))
            for k in range(3000)
        )
        expected = stub.Fit(good)
        for k, reply in enumerate(stub.Batch(requests)):
            self.assertEqual(reply.sequence, k)
            if k % 3:
                self.assertEqual(reply.fit, expected)
            else:
                self.assertEqual(reply.error.details[0].value.reason, "TOO_FEW_POINTS")
        self.assertEqual(k, 2999)

    def test_each_limit_refuses_under_a_memory_cap_and_the_next_call_works(self):
        stub = self.connect(
            "--workers",
            "2",
            before=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30)),
        )
        evaluate, files = api("evaluate"), api("files")
        ring = [f(k * math.tau / 9) for k in range(9) for f in (math.cos, math.sin)]
        curve = stub.Fit(self.fit(ring)).document
        nested = "<svg>" + "<g>" * 100 + '<path d="M0 0L1 1"/>' + "</g>" * 100 + "</svg>"
        cases = [
            ("--max-message-mib", stub.Import, files.ImportRequest(content=b"0" * (65 << 20))),
            ("--max-points", stub.Fit, self.fit([0.5] * 4_000_002)),
            (
                "--max-points",
                stub.Export,
                files.ExportRequest(document=BALL, format="FORMAT_OBJ", tolerance=1e-12),
            ),
            (
                "--max-samples",
                stub.Evaluate,
                evaluate.EvaluateRequest(document=curve, samples=10**9),
            ),
            (
                "--max-stream-samples",
                lambda r: list(stub.EvaluateStream(r)),
                evaluate.EvaluateStreamRequest(request={"document": curve, "spacing": 1e-300}),
            ),
            (
                "--max-patches",
                stub.Inspect,
                api("inspect").InspectRequest(
                    document={"shapes": [{"lattice": {"plane": {"cells": [10000]}}}]}
                ),
            ),
            ("--max-depth", stub.Import, files.ImportRequest(content=nested.encode())),
        ]
        for flag, call, request in cases:
            start = time.monotonic()
            error = self.failure(call, request)
            print(f"{flag}: {time.monotonic() - start:.3f} s")
            self.assertEqual(error.code(), Code.RESOURCE_EXHAUSTED)
            self.assertIn(flag, error.details())
            self.assertEqual(stub.Fit(self.fit(ring)).document, curve)

    def test_sigterm_reports_not_serving_and_drains(self):
        stub = self.connect("--drain-delay", "2", "--grace", "1", "--log-format", "json")
        endless = stub.Evaluate.future(slow(), metadata=[("x-request-id", "job-7")])
        self.assertTrue(is_serving(self.channel))
        self.server.process.send_signal(signal.SIGTERM)
        self.until(lambda: not is_serving(self.channel))
        _, call = stub.Fit.with_call(self.fit([0, 0, 1, 1]))
        self.assertEqual(self.server.process.wait(30), 0)
        self.assertEqual(endless.code(), Code.UNAVAILABLE)
        lines = {
            line.get("method"): line
            for line in map(json.loads, self.server.log.read_text().splitlines())
        }
        self.assertEqual(
            (lines["Evaluate"]["request_id"], lines["Evaluate"]["code"]), ("job-7", "CANCELLED")
        )
        self.assertEqual(lines["Fit"]["request_id"], dict(call.trailing_metadata())["x-request-id"])

    def test_old_connections_are_replaced(self):
        stub = self.connect("--max-connection-age", "0.3")

        def peers():
            stub.Fit(self.fit([0, 0, 1, 1]))
            return set(re.findall(r"ipv4:\S+", self.server.log.read_text()))

        self.until(lambda: len(peers()) > 1)
