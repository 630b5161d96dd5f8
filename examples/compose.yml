# Puts the container of examples/Dockerfile in the behaviour stage's place. See docs/compose.md.
services:
  behaviour:
    image: ${OVERTAKE_IMAGE:-overtake}-example
    build:
      context: examples # from the folder of docker-compose.yml
      args:
        BASE: ${OVERTAKE_BASE:-debian:bookworm-slim}
    command: [python3, /behaviour.py]
    # Ours asks `overtake status`, which this image lacks.
    healthcheck:
      test: [CMD, "true"]
