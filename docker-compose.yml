# The demo section on a pair of servers, with a view node. See docs/reference/deployment.md.
#
# A browser and the other containers both use a server's --url. So each is a name under .localhost,
# which browsers take for loopback, and has the same port inside as outside.

x-image: &image
  image: trakt-arm
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-environment: &environment
  TRAKT_DATABASE: postgresql://trakt@postgres/trakt
  PGPASSWORD: ${TRAKT_DATABASE_PASSWORD:?set it in .env, see docs/reference/deployment.md}
  TRAKT_NATS: nats://trakt:${TRAKT_NATS_PASSWORD:?set it in .env, see docs/reference/deployment.md}@nats:4222

x-server: &server
  <<: *image
  restart: unless-stopped
  depends_on:
    project: {condition: service_completed_successfully}
    nats: {condition: service_started}

services:
  postgres:
    image: postgres:15-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: trakt
      POSTGRES_PASSWORD: ${TRAKT_DATABASE_PASSWORD:?set it in .env, see docs/reference/deployment.md}
    healthcheck:
      # Over TCP, since the server that makes a new database listens only on its socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=trakt]
      interval: 2s
      retries: 30
    volumes: ["postgres:/var/lib/postgresql/data"]
    networks: [back]

  nats:
    image: nats:2.10-alpine
    restart: unless-stopped
    command: [nats-server, --config, /etc/nats/trakt.conf]
    environment:
      # In quotes, or NATS would read one that begins with a digit as a number.
      NATS_PASSWORD: '"${TRAKT_NATS_PASSWORD:?set it in .env, see docs/reference/deployment.md}"'
    volumes: ["./deploy/nats.conf:/etc/nats/trakt.conf:ro"]
    networks: [back]

  project:
    <<: *image
    build: .
    entrypoint: [python, /opt/trakt-arm/first_project.py]
    command: [172.29.47.10, /var/lib/trakt-arm/project]
    environment: *environment
    healthcheck: {disable: true}
    depends_on:
      postgres: {condition: service_healthy}
    volumes: ["project:/var/lib/trakt-arm"]
    networks: [back]

  simulator:
    <<: *server
    command: [simulate, /var/lib/trakt-arm/project, --allow-remote, --to=a, --also=b]
    healthcheck: {disable: true}
    volumes: ["project:/var/lib/trakt-arm:ro"]
    networks:
      # Fixed, since a server hears a gateway only from the address that it had at the start.
      field: {ipv4_address: 172.29.47.10}

  a:
    <<: *server
    command: [serve, --host=0.0.0.0, --pair, --node=a, "--url=http://a.localhost:8001", --listen-host=0.0.0.0]
    environment: {<<: *environment, TRAKT_PORT: "8001"}
    ports: ["127.0.0.1:8001:8001"]
    volumes: ["a:/var/lib/trakt-arm"]
    networks: {front: {aliases: [a.localhost]}, back: {}, field: {}}

  b:
    <<: *server
    command: [serve, --host=0.0.0.0, --pair, --node=b, "--url=http://b.localhost:8002", --listen-host=0.0.0.0]
    environment: {<<: *environment, TRAKT_PORT: "8002"}
    ports: ["127.0.0.1:8002:8002"]
    volumes: ["b:/var/lib/trakt-arm"]
    networks: {front: {aliases: [b.localhost]}, back: {}, field: {}}

  view:
    <<: *server
    command: [serve, --host=0.0.0.0, --view, --node=view, "--url=http://view.localhost:8000"]
    environment: {<<: *environment, TRAKT_PORT: "8000"}
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["view:/var/lib/trakt-arm"]
    networks: {front: {aliases: [view.localhost]}, back: {}}

networks:
  front: {}
  back: {internal: true}
  field:
    internal: true
    ipam:
      config: [{subnet: 172.29.47.0/24, ip_range: 172.29.47.128/25}]

volumes: {postgres: {}, project: {}, a: {}, b: {}, view: {}}
