// Fits a curve and samples it:  node client.js HOST:PORT PROTO_FOLDER
const { promisify } = require("util");
const grpc = require("@grpc/grpc-js");
const loader = require("@grpc/proto-loader");

const [address, folder] = process.argv.slice(2);
const protos = loader.loadSync("batten/v1/service.proto", { includeDirs: [folder] });
const { GeometryService } = grpc.loadPackageDefinition(protos).batten.v1;
// gRPC's default of 4 MiB would stop a reply at about 175,000 points.
const options = { "grpc.max_receive_message_length": 64 << 20, "grpc.enable_http_proxy": 0 };
const batten = new GeometryService(address, grpc.credentials.createInsecure(), options);
const call = (method, request) => promisify(batten[method]).call(batten, request);

(async () => {
  const knots = { coordinates: [0, 0, 10, 8, 20, 0] };
  const { document } = await call("Fit", { document: { shapes: [{ knots }] } });
  const { samples } = await call("Evaluate", { document, samples: 3 });
  console.log(...samples[0].points);
  batten.close();
})();
