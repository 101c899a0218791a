# Build it from the top of the checkout, or with deploy/image.
# BASE is a Debian 12 or 13 image. The target "cad" can read STEP and IGES too.
ARG BASE=docker.io/library/debian:12-slim

FROM ${BASE} AS build
WORKDIR /source
COPY deploy/packages deploy/packages
RUN apt-get update -qq \
 && cat deploy/packages/build.txt deploy/packages/package.txt | grep -v '^#' \
  | DEBIAN_FRONTEND=noninteractive xargs apt-get install -qq -y --no-install-recommends >/dev/null
COPY . .
RUN deploy/package && mv build/batten_*.deb /batten.deb

# The package's own dependencies bring in the runtime libraries, and no more.
FROM ${BASE} AS plain
COPY --from=build /batten.deb /tmp/
RUN apt-get update -qq \
 && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends /tmp/batten.deb >/dev/null \
 && apt-get clean && rm -rf /tmp/batten.deb /var/lib/apt/lists/*
USER 65532:65532
# The server will not start on this port until it is given TLS or BATTEN_INSECURE.
ENV BATTEN_LISTEN=0.0.0.0:50051,unix:/tmp/batten.sock
EXPOSE 50051
HEALTHCHECK --interval=10s --timeout=6s --start-period=5s \
  CMD ["batten", "health", "--quiet", "--server", "unix:/tmp/batten.sock"]
CMD ["batten-server"]

FROM build AS build-cad
RUN deploy/package cad && mv build/batten-cad_*.deb /batten-cad.deb

FROM plain AS cad
USER root
COPY --from=build-cad /batten-cad.deb /tmp/
RUN apt-get update -qq \
 && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends /tmp/batten-cad.deb >/dev/null \
 && apt-get clean && rm -rf /tmp/batten-cad.deb /var/lib/apt/lists/*
USER 65532:65532

# The last stage is the default target.
FROM plain
