# A stage in a container of its own. It finds the bridge through OVERTAKE_BUS.
ARG BASE=debian:bookworm-slim
FROM ${BASE}
RUN apt-get update -qq \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends python3-zmq python3-msgpack \
    && rm -rf /var/lib/apt/lists/*
COPY behaviour.py /
USER 65534:65534
CMD ["python3", "/behaviour.py"]
