# One image for every service. BASE may be any Debian or Ubuntu.
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS build
WORKDIR /src
COPY scripts/bootstrap scripts/packages.txt scripts/
RUN scripts/bootstrap --no-build package
COPY . .
RUN OVERTAKE_CMAKE_FLAGS=-DOVERTAKE_TESTS=OFF scripts/bootstrap && cd build && cpack

FROM ${BASE}
COPY --from=build /src/build/overtake_*.deb /tmp/
RUN apt-get update -qq \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends /tmp/overtake_*.deb \
    && apt-get clean \
    && rm -rf /var/lib/apt/lists/* /tmp/overtake_*.deb
USER 65534:65534
CMD ["overtake", "drive"]
