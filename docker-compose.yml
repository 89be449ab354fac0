# A server with its database, queue and workers. Put three secrets in .env, then start it:
#   for name in NMER_TOKEN REDIS_PASSWORD POSTGRES_PASSWORD; do echo "$name=$(openssl rand -hex 24)"; done > .env
#   docker compose up --build --detach --scale worker=4
name: nmer

x-nmer: &nmer
  build: &build
    context: .
    dockerfile: infra/Dockerfile
    args:
      NMER_CFLAGS: ${NMER_CFLAGS:--march=x86-64-v3}
  init: true
  restart: unless-stopped

x-redis-url: &redis-url redis://:${REDIS_PASSWORD:?set REDIS_PASSWORD in .env}@redis:6379

services:
  redis:
    image: redis:7.2-alpine
    command: [redis-server, /etc/redis.conf, --requirepass, "${REDIS_PASSWORD}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    volumes:
      - ./infra/redis.conf:/etc/redis.conf:ro
    ports:
      # Set REDIS_BIND to an address of this machine to let workers on other nodes join.
      - ${REDIS_BIND:-127.0.0.1}:6379:6379
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
    restart: unless-stopped

  postgres:
    image: postgres:17-alpine
    environment:
      POSTGRES_USER: nmer
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, nmer]
      interval: 5s
    restart: unless-stopped

  server:
    <<: *nmer
    command: [serve, --host, 0.0.0.0, --port, "8080", --data, /data]
    environment:
      NMER_TOKEN: ${NMER_TOKEN:?set NMER_TOKEN in .env}
      REDIS_URL: *redis-url
      DATABASE_URL: postgresql://nmer:${POSTGRES_PASSWORD}@postgres:5432/nmer
    volumes:
      - data:/data
    ports:
      - ${NMER_BIND:-127.0.0.1}:8080:8080
    healthcheck:
      test:
        [
          CMD,
          node,
          --eval,
          "fetch('http://127.0.0.1:8080/healthz').then((reply) => process.exit(reply.ok ? 0 : 1))",
        ]
      interval: 10s
      start_period: 30s
    depends_on:
      redis:
        condition: service_healthy
      postgres:
        condition: service_healthy

  worker:
    <<: *nmer
    command: [worker]
    environment:
      REDIS_URL: *redis-url
    # A worker fills its container, so replicas on one machine need limits.
    cpus: ${WORKER_CPUS:-2}
    mem_limit: ${WORKER_MEMORY:-4g}
    stop_grace_period: 2m
    depends_on:
      - redis

  # On a machine with the NVIDIA Container Toolkit: docker compose --profile gpu up --build --detach
  gpu-worker:
    <<: *nmer
    profiles: [gpu]
    build:
      <<: *build
      target: gpu
    command: [worker, --backend, "${GPU_BACKEND:-auto}"]
    environment:
      REDIS_URL: *redis-url
    cpus: ${WORKER_CPUS:-2}
    mem_limit: ${WORKER_MEMORY:-4g}
    deploy:
      resources:
        reservations:
          devices:
            - driver: nvidia
              device_ids: ["${GPU_ID:-0}"]
              capabilities: [gpu]
    stop_grace_period: 2m
    depends_on:
      - redis

volumes:
  database:
  data:
