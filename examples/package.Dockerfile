# A stage that uses the Python package, in a container. Its context is the top of the checkout.
ARG BASE=debian:bookworm-slim
FROM ${BASE}
RUN apt-get update -qq \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        python3-venv gcc libc6-dev cmake ninja-build \
    && rm -rf /var/lib/apt/lists/*
COPY . /src
RUN python3 -m venv /venv && /venv/bin/pip install --no-cache-dir /src
USER 65534:65534
CMD ["/venv/bin/python", "/src/examples/keep_right.py"]
