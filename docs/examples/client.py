"""Fits a curve and samples it:  python3 client.py HOST:PORT"""

import sys

import grpc
from batten.v1 import evaluate_pb2, fit_pb2, service_pb2_grpc

# gRPC's default of 4 MiB would stop a reply at about 175,000 points.
options = [("grpc.max_receive_message_length", 64 << 20), ("grpc.enable_http_proxy", 0)]
batten = service_pb2_grpc.GeometryServiceStub(grpc.insecure_channel(sys.argv[1], options))

knots = {"coordinates": [0, 0, 10, 8, 20, 0]}
fitted = batten.Fit(fit_pb2.FitRequest(document={"shapes": [{"knots": knots}]}), timeout=10)
reply = batten.Evaluate(evaluate_pb2.EvaluateRequest(document=fitted.document, samples=3))
print(*reply.samples[0].points)
