"""A real batten-server, called by a client generated from the protos alone."""

import importlib
import math
import signal
import subprocess

import grpc

from harness import BIN, INSOLE, Server
from rpc import Service, api


class Calls(Service):
    def test_fit_and_evaluate(self):
        stub = self.connect()
        fitted = stub.Fit(self.fit([2, 1, -2, 1, -2, -1, 2, -1], closure="CLOSURE_CLOSED"))
        self.assertEqual(fitted.reports[0].continuity.smoothness, api("report").SMOOTHNESS_G2)
        reply = stub.Evaluate(api("evaluate").EvaluateRequest(
            document=fitted.document, parameters={"values": [0.5]}))
        self.close(reply.samples[0].points, [0, 2.28329357854], 1e-10)
        calls = [line.split()[2:4] for line in self.server.log.read_text().splitlines()[1:]]
        self.assertEqual(calls, [["Fit", "OK"], ["Evaluate", "OK"]])

    def test_threads_change_no_byte_and_one_reply_matches_a_stream(self):
        stubs = [self.connect("--threads", count) for count in ("1", "2")]
        document = stubs[0].Fit(self.fit([0, 0, 3, 2, 6, 2, 8, -2])).document
        document.shapes.add().CopyFrom(document.shapes[0])
        request = api("evaluate").EvaluateRequest(
            document=document, samples=100_001, quantities=["QUANTITY_TANGENT", "QUANTITY_TORSION"])
        one, two = (stub.Evaluate(request) for stub in stubs)
        self.assertTrue(one.SerializeToString() == two.SerializeToString())
        streamed = api("evaluate").EvaluateResponse(unit="UNIT_MILLIMETRE")
        for part in stubs[1].EvaluateStream(api("evaluate").EvaluateStreamRequest(request=request)):
            samples = streamed.samples[-1] if part.continues else streamed.samples.add()
            samples.MergeFrom(part.samples)
        self.assertTrue(one.SerializeToString() == streamed.SerializeToString())

    def test_a_session_on_a_surface_sends_only_the_patches_that_changed(self):
        stub = self.connect()
        sizes = []
        for side in (5, 81):
            points = [c for i in range(side) for j in range(side) for c in (i, j, 0)]
            fitted = stub.Fit(api("fit").FitRequest(
                document={"shapes": [{"knots": {"dimension": 3, "coordinates": points}}]},
                patches={"grid": {"rows": side, "columns": side}}))
            [reply] = stub.DragSession(iter([api("edit").DragSessionRequest(
                document=fitted.document, grip={"near": {"values": [2, 2, 0]}},
                move={"by": {"values": [0, 0, 1]}})]))
            self.assertEqual((len(reply.faces), len(reply.change.faces)), (4, 4))
            self.close(reply.faces[0].coordinates[-3:], [2, 2, 1], 1e-12)
            sizes.append(reply.ByteSize())
        self.close(sizes[0], sizes[1], 8)

    def test_a_drag_session_answers_the_newest_position(self):
        stub = self.connect()
        edit = api("edit")
        ring = [f(i * math.tau / 3000) * 100 for i in range(3000) for f in (math.cos, math.sin)]
        document = stub.Fit(self.fit(ring, closure="CLOSURE_CLOSED")).document
        start = {"document": document, "grip": {"knot": 5}}
        moves = [edit.DragSessionRequest(sequence=i, move={"by": {"values": [0, i * 1e-6]}})
                 for i in range(1, 2001)]
        replies = list(stub.DragSession(iter([edit.DragSessionRequest(**start), *moves])))
        numbers = [reply.sequence for reply in replies]
        self.assertEqual((numbers[0], numbers[-1]), (0, 2000))
        self.assertEqual(numbers, sorted(set(numbers)))
        self.assertLess(len(replies), 2001)
        once = stub.Drag(edit.DragRequest(**start, move=moves[-1].move))
        self.close(replies[-1].replacement.fair_curve.span_derivatives,
                   once.document.shapes[0].fair_curve.span_derivatives, 1e-15)

    def test_a_drag_session_outlives_a_bad_move(self):
        stub = self.connect()
        request = api("edit").DragSessionRequest
        document = stub.Fit(self.fit([0, 0, 5, 5, 10, 0])).document
        replies = list(stub.DragSession(iter([
            request(document=document, grip={"parameters": {"values": [0.5]}},
                    move={"by": {"values": [1]}}),
            request(sequence=1, move={"to": {"values": [2, 9]}})])))
        self.assertEqual(replies[0].error.details[0].value.reason, "INVALID_FIELD")
        self.close(replies[1].change.end_point, [2, 9], 1e-14)
        self.assertEqual((replies[1].change.region.start, replies[1].change.region.end), (0, 1))

    def test_an_error_carries_its_reason_however_long_its_input(self):
        error = self.failure(self.connect().Fit, self.fit([0, 0, 1, 1], shapes=["é" * 50000]))
        self.assertEqual(error.code(), grpc.StatusCode.INVALID_ARGUMENT)
        trailer = dict(error.trailing_metadata())["grpc-status-details-bin"]
        detail = api("error").ErrorStatus.FromString(trailer).details[0]
        self.assertEqual(detail.type_url, "type.googleapis.com/google.rpc.ErrorInfo")
        self.assertEqual(detail.value.reason, "SHAPE_NOT_FOUND")

    def test_limits_name_their_flags(self):
        stub = self.connect("--max-points", "10", "--max-message-mib", "1")
        for count, flag in ((100, "--max-points"), (150000, "--max-message-mib")):
            error = self.failure(stub.Fit, self.fit(range(count)))
            self.assertEqual(error.code(), grpc.StatusCode.RESOURCE_EXHAUSTED)
            self.assertIn(flag, error.details())
        self.refuses(4, "--max-points", "fit", INSOLE, "--server", self.server.address)

    def test_reflection_describes_both_services(self):
        self.connect()
        messages = importlib.import_module("reflection_pb2")
        ask = self.channel.stream_stream(
            "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
            messages.ServerReflectionRequest.SerializeToString,
            messages.ServerReflectionResponse.FromString)
        for name in ("batten.v1.GeometryService", "grpc.health.v1.Health"):
            [reply] = ask(iter([messages.ServerReflectionRequest(file_containing_symbol=name)]))
            self.assertTrue(reply.file_descriptor_response.file_descriptor_proto, name)

    def test_sigterm_stops_it_cleanly_despite_a_health_watch(self):
        self.connect()
        health = importlib.import_module("health_pb2")
        watch = self.channel.unary_stream(
            "/grpc.health.v1.Health/Watch", health.HealthCheckRequest.SerializeToString,
            health.HealthCheckResponse.FromString)(health.HealthCheckRequest(), timeout=60)
        self.assertEqual(next(watch).status, health.HealthCheckResponse.SERVING)
        self.server.process.send_signal(signal.SIGTERM)
        self.assertEqual(self.server.process.wait(60), 0)

    def test_a_second_server_cannot_share_the_port(self):
        second = subprocess.run([BIN / "batten-server", "--listen", Server(self).address],
                                capture_output=True, text=True, timeout=60)
        self.assertEqual(second.returncode, 1)
        self.assertIn("in use", second.stderr)

    def test_a_proxy_does_not_capture_loopback(self):
        address = Server(self).address
        proxy = {"http_proxy": f"http://{Server(self).address}", "no_proxy": "", "NO_PROXY": ""}
        self.assertEqual(self.batten("health", "--server", address, env=proxy).stdout, "SERVING\n")
