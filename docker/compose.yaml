# From the root of the repository:
#
#   GBFLAB_USER=$(id -u):$(id -g) docker compose -f docker/compose.yaml up --build
#
# Then open the address that it prints. docs/lab.md has the settings.
name: gbflab

services:
  lab:
    build:
      context: ..
      dockerfile: docker/Dockerfile
      args: # each is passed on only if it is set
        - GOPROXY
        - PIP_INDEX_URL
    # On Linux, what the lab saves belongs to this user.
    user: "${GBFLAB_USER:-1000:1000}"
    environment:
      GBFLAB_PORT: "${GBFLAB_PORT:-8888}"
    ports:
      # The same port on both sides, so that the printed address is right.
      - "127.0.0.1:${GBFLAB_PORT:-8888}:${GBFLAB_PORT:-8888}"
    volumes:
      - type: bind
        source: "${GBFLAB_WORK:-./work}"
        target: /work
        bind:
          create_host_path: false # Docker would make it root's
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    # The lab gives its kernels 20 s to stop.
    stop_grace_period: 30s
