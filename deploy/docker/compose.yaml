# A NATS server with TLS and roles, and two processes that share a fleet.
# docs/deployment.md has the steps that make ./secrets, ./data and .env.

x-confined: &confined
  # Whoever made the keys, since nobody else may read them.
  user: "${VIALIBERA_USER:?set it to UID:GID in .env}"
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  stop_grace_period: 30s

x-onboard: &onboard
  <<: *confined
  build:
    context: ../..
    dockerfile: deploy/docker/Dockerfile
  depends_on: [nats]
  environment:
    ONBOARD_NATS: tls://nats:4222
    ONBOARD_NATS_CA: /secrets/ca.pem
    ONBOARD_NATS_CERT: /secrets/cert.pem
    ONBOARD_NATS_KEY: /secrets/key.pem
    ONBOARD_SHARE: "true"
    ONBOARD_RECORD: "true"
    ONBOARD_MONITOR: 0.0.0.0:9464
    ONBOARD_LOG_FORMAT: json
  ulimits:
    nofile: 65536

services:
  nats:
    <<: *confined
    image: nats:2.15.3-alpine
    working_dir: /etc/vialibera
    command: [nats-server, -c, single.conf]
    environment:
      NATS_NAME: hub
      NATS_HOST: 0.0.0.0
    ports: ["127.0.0.1:4222:4222"]
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:8222/healthz"]
    volumes:
      - ../nats/common.conf:/etc/vialibera/common.conf:ro
      - ../nats/single.conf:/etc/vialibera/single.conf:ro
      - ./secrets/server-hub:/etc/vialibera/secrets:ro
      - ./data/nats:/var/lib/nats

  onboard-a:
    <<: *onboard
    ports: ["127.0.0.1:9464:9464"]
    volumes:
      - ./secrets/onboard:/secrets:ro
      - ./data/a:/var/lib/vialibera

  onboard-b:
    <<: *onboard
    ports: ["127.0.0.1:9465:9464"]
    volumes:
      - ./secrets/onboard:/secrets:ro
      - ./data/b:/var/lib/vialibera
