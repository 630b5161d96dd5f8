# Puts the container of examples/package.Dockerfile in the behaviour stage's place.
services:
  behaviour:
    image: ${OVERTAKE_IMAGE:-overtake}-package
    build:
      context: .
      dockerfile: examples/package.Dockerfile
      args:
        BASE: ${OVERTAKE_BASE:-debian:bookworm-slim}
    command: [/venv/bin/python, /src/examples/keep_right.py]
    healthcheck:
      test: [CMD, "true"]
