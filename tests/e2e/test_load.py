"""Many clients at once. BATTEN_SOAK_SECONDS makes the mixed load longer."""

import concurrent.futures
import os
import random
import signal
import socket
import subprocess
import time

import grpc

from harness import EXAMPLES, INSOLE, ROOT, Server
from rpc import Service, api, is_serving, reason, stub_on

SECONDS = float(os.environ.get("BATTEN_SOAK_SECONDS", 12))


def ask(stub, method, request):
    reply = getattr(stub, method)(
        iter([request]) if method in ("DragSession", "Batch") else request, timeout=120
    )
    return [
        part.SerializeToString() for part in (reply if isinstance(reply, grpc.Call) else [reply])
    ]


def mixed_calls(stub):
    """Calls to every RPC, each with the answer of a quiet server."""
    files, edit, evaluate = api("files"), api("edit"), api("evaluate")
    reading = files.ImportRequest(content=(EXAMPLES / "insole.json").read_bytes())
    insole = {"document": stub.Import(reading).document}
    lofting = api("fit").FitRequest(
        patches={},
        document=stub.Import(
            files.ImportRequest(content=(EXAMPLES / "launch.csv").read_bytes())
        ).document,
    )
    hull = {"document": stub.Fit(lofting).document}
    cutting = edit.SplitRequest(**insole, parameters={"values": [2, 9]}, cut=True)
    pull = {"grip": {"parameters": {"values": [0.3, 0.6]}}, "move": {"by": {"values": [0, 0.1]}}}
    calls = [
        ("Import", reading),
        ("Fit", lofting),
        ("Split", cutting),
        ("Fit", api("fit").FitRequest(**insole)),
        ("Evaluate", evaluate.EvaluateRequest(**hull, samples=20, quantities=[7])),
        ("EvaluateStream", evaluate.EvaluateStreamRequest(request={**insole, "samples": 50000})),
        ("Drag", edit.DragRequest(**hull, **pull)),
        ("DragSession", edit.DragSessionRequest(**hull, **pull)),
        (
            "Grade",
            api("grade").GradeRequest(**insole, base="42", sizes=["41-43"], steps={"system": 1}),
        ),
        ("Join", edit.JoinRequest(document=stub.Split(cutting).document)),
        ("Offset", api("offset").OffsetRequest(**insole, distance=3, tolerance=0.5)),
        ("Transform", edit.TransformRequest(**hull, rotate_degrees=20)),
        ("Inspect", api("inspect").InspectRequest(**insole)),
        ("Check", api("check").CheckRequest(**insole, continuity=3)),
        ("Export", files.ExportRequest(**insole, format="FORMAT_DXF")),
        ("Batch", api("batch").BatchRequest(split=cutting)),
    ]
    return [(method, request, ask(stub, method, request)) for method, request in calls]


class Load(Service):
    def crowd(self, address, calls, clients, seconds, on_error):
        """Starts clients that stop by themselves. Each gives its count of right answers."""
        end = time.monotonic() + seconds

        def client(seed, stub):
            choose, right = random.Random(seed).choice, 0
            while time.monotonic() < end:
                method, request, expected = choose(calls)
                for attempt in range(1000):
                    try:
                        self.assertTrue(ask(stub, method, request) == expected, method)
                        right += 1
                        break
                    except grpc.RpcError as error:
                        on_error(error, attempt)
            return right

        pool = self.enterContext(concurrent.futures.ThreadPoolExecutor(clients))
        return [pool.submit(client, seed, stub_on(self.open(address))) for seed in range(clients)]

    def test_64_clients_get_right_answers_in_flat_memory(self):
        calls = mixed_calls(self.connect("--workers", "2", "--log-level", "warning"))
        clients = self.crowd(
            self.server.address, calls, 64, SECONDS, lambda error, _: self.fail(error)
        )
        memory = []
        for _ in range(10):
            time.sleep(SECONDS / 10)
            memory.append(self.server.memory())
        print(sum(client.result() for client in clients), "right answers; MiB:", memory)
        self.assertLess(max(memory[7:]), 1.25 * max(memory[:4]) + 10)

    def test_at_ten_times_capacity_refusals_are_clean_and_health_answers(self):
        calls = mixed_calls(
            self.connect(
                "--workers", "2", "--max-queue", "2", "--max-streams", "2", "--log-level", "error"
            )
        )
        refusals = []

        def refused(error, _):
            refusals.append((error.code(), reason(error)))
            time.sleep(0.02)

        clients = self.crowd(self.server.address, calls, 60, 4, refused)
        waits = []
        while not all(client.done() for client in clients):
            start = time.monotonic()
            self.assertTrue(is_serving(self.channel))
            waits.append(time.monotonic() - start)
            time.sleep(0.05)
        print(
            sum(client.result() for client in clients),
            "right;",
            len(refusals),
            f"refused; health in {max(waits):.3f} s",
        )
        self.assertEqual(set(refusals), {(grpc.StatusCode.UNAVAILABLE, "OVERLOADED")})

    def nginx(self, replicas):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            address = "127.0.0.1:%d" % probe.getsockname()[1]
        lines = (ROOT / "deploy/compose/nginx.conf").read_text().splitlines()
        text = "\n".join(
            "".join(line.replace("batten:50051", replica.address) for replica in replicas)
            if "batten:50051" in line
            else line
            for line in lines
        )
        paths = "".join(
            f"{kind}_temp_path .;" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        self.write(
            "nginx.conf",
            text.replace("listen 50051", "listen " + address).replace(
                "access_log", paths + "access_log"
            ),
        )
        proxy = subprocess.Popen(
            [
                "/usr/sbin/nginx",
                "-p",
                self.folder,
                "-c",
                "nginx.conf",
                "-e",
                "nginx.log",
                "-g",
                "daemon off; master_process off; pid nginx.pid;",
            ]
        )
        self.addCleanup(proxy.wait)
        self.addCleanup(proxy.terminate)
        self.batten("health", "--server", address, "--retries", 8)
        return address

    def test_no_call_fails_when_two_of_three_replicas_go(self):
        replicas = [Server(self) for _ in range(3)]
        address = self.nginx(replicas)
        retried = []

        def retry(error, attempt):
            # A reply that nginx has begun can only be cut off, which shows as INTERNAL.
            self.assertNotIn("grpc-status-details-bin", dict(error.trailing_metadata() or ()))
            self.assertLess(attempt, 5)
            retried.append(error.code().name)
            time.sleep(0.1 * 2**attempt)

        clients = self.crowd(address, mixed_calls(stub_on(self.open(address))), 12, 6, retry)
        command = ["evaluate", EXAMPLES / "insole.json", "--samples", 200000]
        expected = self.batten(*command).stdout
        with concurrent.futures.ThreadPoolExecutor(3) as pool:
            for replica, end in zip(replicas, (signal.SIGTERM, signal.SIGKILL)):
                runs = [pool.submit(self.batten, *command, "--server", address) for _ in range(3)]
                time.sleep(0.3)
                replica.process.send_signal(end)
                self.assertTrue(all(run.result().stdout == expected for run in runs))
        self.batten("fit", INSOLE, "--server", address)
        print(sum(client.result() for client in clients), "right answers; retried:", retried)
        self.assertEqual(
            [replica.process.wait(30) for replica in replicas[:2]], [0, -signal.SIGKILL]
        )
        self.assertTrue(all(" OK " in replica.log.read_text() for replica in replicas))
